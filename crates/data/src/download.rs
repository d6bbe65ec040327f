//! HTTP(S) requests with timeouts and retries, and a memory of the hosts that are down.

use std::collections::HashMap;
use std::io::{ErrorKind, Read};
use std::time::{Duration, SystemTime};

use ureq::Agent;
use ureq::http::Uri;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use crate::proxy::proxy_for;

/// A host that lets this many files in a row fail on every attempt is given up.
const STRIKES: u32 = 2;
/// A host that asks for a longer pause is given up, in favour of the next source.
const LONGEST_PAUSE: Duration = Duration::from_secs(120);

/// How long to wait for a host.
#[derive(Clone, Copy, Debug)]
pub struct Patience {
    /// For its address, for a connection, and for each next piece of an answer.
    pub silence: Duration,
    /// Before the second attempt, unless the host names a pause. It doubles each time.
    pub pause: Duration,
}

impl Default for Patience {
    fn default() -> Self {
        Self { silence: Duration::from_secs(30), pause: Duration::from_millis(300) }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    /// No use asking this host again.
    Unreachable,
    Silent,
    Passing,
    /// It asks us to slow down, perhaps for so long.
    Busy(Option<Duration>),
    /// The host is well, but does not give this file.
    Refused,
}

type Failure = (Fault, String);

impl Fault {
    fn attempts(self) -> u32 {
        match self {
            Self::Unreachable | Self::Refused => 1,
            Self::Silent => 2,
            Self::Passing => 3,
            Self::Busy(_) => 5,
        }
    }
}

#[derive(Default)]
struct Host {
    has_served: bool,
    strikes: u32,
    last_fault: String,
}

pub(crate) struct Downloader {
    agent: Agent,
    patience: Patience,
    hosts: HashMap<String, Host>,
}

/// The system's certificates, or those that `SSL_CERT_FILE` and `SSL_CERT_DIR` name. A system without any
/// gets Mozilla's.
fn roots() -> RootCerts {
    let found = rustls_native_certs::load_native_certs().certs;
    let is_chosen =
        ["SSL_CERT_FILE", "SSL_CERT_DIR"].iter().any(|it| std::env::var_os(it).is_some());
    match found.is_empty() && !is_chosen {
        true => RootCerts::WebPki,
        false => found.iter().map(|it| Certificate::from_der(it).to_owned()).into(),
    }
}

impl Downloader {
    pub(crate) fn new(patience: Patience) -> Self {
        let config = Agent::config_builder()
            .user_agent(concat!("matheur/", env!("CARGO_PKG_VERSION")))
            .tls_config(TlsConfig::builder().root_certs(roots()).build())
            .proxy(None)
            .http_status_as_error(false)
            .timeout_resolve(Some(patience.silence))
            .timeout_connect(Some(patience.silence))
            .timeout_recv_response(Some(patience.silence))
            .timeout_per_read(Some(patience.silence))
            .timeout_global(Some(Duration::from_secs(1800)));
        Self { agent: config.build().into(), patience, hosts: HashMap::new() }
    }

    /// The body at `url`, cut off after `limit` bytes. `progress` hears how many have come.
    pub(crate) fn get(
        &mut self,
        url: &str,
        limit: u64,
        progress: &mut dyn FnMut(u64),
    ) -> Result<Vec<u8>, String> {
        let uri: Uri = url.parse().map_err(|_| "is not a valid URL".to_owned())?;
        let name = uri.authority().map(ToString::to_string).unwrap_or_default();
        if let Some(host) = self.hosts.get(&name).filter(|it| it.strikes >= STRIKES) {
            return Err(format!("{name} was given up: {}", host.last_fault));
        }
        let result = self.attempts(&uri, limit, progress);
        let host = self.hosts.entry(name).or_default();
        host.has_served |= result.is_ok();
        host.strikes = match result.as_ref().err().map(|it| it.0) {
            None | Some(Fault::Refused) => 0,
            Some(Fault::Unreachable) => STRIKES,
            Some(Fault::Silent) if !host.has_served => STRIKES,
            Some(_) => host.strikes + 1,
        };
        result.map_err(|it| it.1).inspect_err(|cause| host.last_fault.clone_from(cause))
    }

    fn attempts(
        &self,
        uri: &Uri,
        limit: u64,
        progress: &mut dyn FnMut(u64),
    ) -> Result<Vec<u8>, Failure> {
        let mut count = 0;
        loop {
            count += 1;
            let pause = match self.attempt(uri, limit, progress) {
                Err((Fault::Busy(Some(pause)), cause)) if pause > LONGEST_PAUSE => {
                    return Err((
                        Fault::Unreachable,
                        format!("{cause}, and it asks us to wait {} s", pause.as_secs()),
                    ));
                }
                Err((fault, cause)) if count >= fault.attempts() && count > 1 => {
                    return Err((fault, format!("{cause} ({count} attempts)")));
                }
                Err((Fault::Busy(Some(pause)), _)) => pause,
                Err((fault, _)) if count < fault.attempts() => {
                    self.patience.pause * (1 << (count - 1))
                }
                result => return result,
            };
            std::thread::sleep(pause);
        }
    }

    fn attempt(
        &self,
        uri: &Uri,
        limit: u64,
        progress: &mut dyn FnMut(u64),
    ) -> Result<Vec<u8>, Failure> {
        let response = self.agent.get(uri).config().proxy(proxy_for(uri)).build().call();
        let response = response.map_err(classify)?;
        let pause =
            response.headers().get("retry-after").and_then(|it| retry_after(it.to_str().ok()?));
        let fault = match response.status().as_u16() {
            200..300 => None,
            429 => Some(Fault::Busy(pause)),
            403 | 503 if pause.is_some() => Some(Fault::Busy(pause)),
            408 | 500.. => Some(Fault::Passing),
            _ => Some(Fault::Refused),
        };
        if let Some(fault) = fault {
            return Err((fault, format!("HTTP status {}", response.status().as_u16())));
        }
        let mut reader = response.into_body().into_reader().take(limit);
        let (mut body, mut piece) = (Vec::new(), vec![0; 1 << 16]);
        loop {
            progress(body.len() as u64);
            match reader.read(&mut piece).map_err(ureq::Error::from) {
                Ok(0) => return Ok(body),
                Ok(length) => body.extend_from_slice(&piece[..length]),
                Err(error @ ureq::Error::Timeout(_)) => return Err(classify(error)),
                Err(_) => {
                    return Err((
                        Fault::Passing,
                        format!("the download was truncated after {} bytes", body.len()),
                    ));
                }
            }
        }
    }
}

/// The header gives seconds, or a date.
fn retry_after(header: &str) -> Option<Duration> {
    let until = |date: SystemTime| date.duration_since(SystemTime::now()).unwrap_or_default();
    header
        .trim()
        .parse()
        .ok()
        .map(Duration::from_secs)
        .or_else(|| httpdate::parse_http_date(header).ok().map(until))
}

fn classify(error: ureq::Error) -> Failure {
    use ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    match error {
        ureq::Error::Io(error)
            if [BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof]
                .contains(&error.kind()) =>
        {
            (Fault::Passing, format!("the connection broke: {error}"))
        }
        ureq::Error::Timeout(_) => {
            (Fault::Silent, "within MATHEUR_PATIENCE seconds, the host does not answer".to_owned())
        }
        other if other.to_string().contains("certificate") => (
            Fault::Unreachable,
            format!(
                "the host is not trusted ({other}); SSL_CERT_FILE can name a file of certificates to trust"
            ),
        ),
        other => (Fault::Unreachable, format!("the host is unreachable ({other})")),
    }
}
