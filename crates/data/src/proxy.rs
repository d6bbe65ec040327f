//! The proxy that the environment names for an address.

use no_proxy::NoProxy;
use ureq::http::Uri;
use ureq::{Proxy, ProxyProtocol};

/// The variable of the address's own scheme comes first. A SOCKS proxy is passed over.
pub(crate) fn proxy_for(uri: &Uri) -> Option<Proxy> {
    // The library takes `*.example.org` only without its star.
    let hosts = setting("no_proxy").unwrap_or_default().replace("*.", ".").replace(".*", ".");
    if NoProxy::from(hosts.to_lowercase()).matches(&uri.host()?.to_lowercase()) {
        return None;
    }
    let names = [uri.scheme_str()?, "all", "https", "http"].map(|scheme| format!("{scheme}_proxy"));
    let mut proxies = names.iter().filter_map(|name| Proxy::new(&setting(name)?).ok());
    proxies.find(|proxy| matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https))
}

fn setting(name: &str) -> Option<String> {
    let value = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
    value(&name.to_uppercase()).or_else(|| value(name))
}
