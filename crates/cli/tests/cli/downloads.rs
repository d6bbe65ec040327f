//! Certificates and proxies, with servers on loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::sandbox::{Output, Sandbox, tool};

/// Prints the ports of an HTTPS server that has no files, and of a proxy that refuses and says so in a file.
const SERVERS: &str = "
import http.server as h, ssl, sys, threading
class Reply(h.BaseHTTPRequestHandler):
    def do_GET(self): self.send_error(410)
    def do_CONNECT(self): open('proxied', 'w').close(); self.send_error(403)
secure, proxy = (h.HTTPServer(('127.0.0.1', 0), Reply) for _ in 'ab')
context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
context.load_cert_chain('host.pem', 'host.key')
secure.socket = context.wrap_socket(secure.socket, server_side=True)
for server in secure, proxy: threading.Thread(target=server.serve_forever, daemon=True).start()
print(secure.server_port, proxy.server_port, flush=True)
sys.stdin.read()
";

#[test]
#[ignore = "needs OpenSSL"]
fn a_named_certificate_is_trusted_and_a_proxy_is_used() {
    let (python, openssl) = (tool(&["python3"]), tool(&["openssl"]));
    let sandbox = Sandbox::new();
    let request = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -keyout host.key -out host.pem \
                   -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE";
    Output::of(
        Command::new(openssl).current_dir(sandbox.path("")).args(request.split_whitespace()),
    )
    .exits(0);
    let mut servers = (Command::new(python).current_dir(sandbox.path("")).args(["-c", SERVERS]))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let ports = BufReader::new(servers.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let (secure, proxy) = ports.split_once(' ').unwrap();

    // Every other source goes to the proxy, so nothing leaves this machine.
    let fetch = |certificates: Option<&str>| {
        let mut command = sandbox.command("solve holmberg/p1 --algo exact");
        command
            .env_clear()
            .env("MATHEUR_CACHE", "cache")
            .env("MATHEUR_MIRROR", format!("https://127.0.0.1:{secure}"));
        command
            .env("HTTPS_PROXY", format!("http://127.0.0.1:{proxy}"))
            .env("NO_PROXY", "127.0.0.1");
        Output::of(command.envs(certificates.map(|it| ("SSL_CERT_FILE", it)))).exits(1)
    };
    fetch(None).says("the host is not trusted").says("SSL_CERT_FILE");
    fetch(Some("host.pem")).says("HTTP status 410");
    assert!(sandbox.path("proxied").exists());
    drop(servers.stdin.take());
    servers.wait().unwrap();
}

/// A server that answers each request with this status, after this pause. It gives its port.
fn refusing(status: u16, pause: Duration) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
            std::thread::sleep(pause);
            let _ = write!(stream, "HTTP/1.1 {status} No\r\nContent-Length: 0\r\n\r\n");
        }
    });
    port
}

/// What came of asking the mirror. Every other source goes to a proxy that refuses.
fn mirrors_answer(mirror: &str, variables: &[(&str, &str)]) -> String {
    let sandbox = Sandbox::new();
    let proxy = format!("http://127.0.0.1:{}", refusing(403, Duration::ZERO));
    let mut command = sandbox.command("solve holmberg/p1 --algo exact");
    command.env_clear().env("MATHEUR_CACHE", "cache").env("MATHEUR_MIRROR", mirror);
    command.env("HTTPS_PROXY", proxy).envs(variables.iter().copied());
    let output = Output::of(&mut command).exits(1);
    output.err.lines().find(|line| line.contains(mirror)).unwrap().to_owned()
}

#[test]
fn no_proxy_takes_blanks_and_networks_and_a_socks_proxy_hides_no_other() {
    let port = refusing(410, Duration::ZERO);
    let socks = format!("socks5://127.0.0.1:{port}");
    for (host, variable, status) in [
        ("localhost", ("NO_PROXY", "127.0.0.2, localhost"), "410"),
        ("127.0.0.1", ("no_proxy", "127.0.0.0/8"), "410"),
        ("127.0.0.1", ("NO_PROXY", "localhost"), "403"),
    ] {
        let answer = mirrors_answer(&format!("http://{host}:{port}"), &[variable]);
        assert!(answer.rsplit(": ").take(2).any(|part| part.contains(status)), "{answer}");
    }
    let answer = mirrors_answer(&format!("http://127.0.0.1:{port}"), &[("ALL_PROXY", &socks)]);
    assert!(answer.contains("proxy"), "{answer}");
}

#[test]
fn the_user_says_how_long_a_host_may_be_silent() {
    let mirror = format!("http://127.0.0.1:{}", refusing(410, Duration::from_millis(400)));
    for (seconds, expected) in [("20", "HTTP status 410"), ("0.1", "MATHEUR_PATIENCE")] {
        let answer =
            mirrors_answer(&mirror, &[("NO_PROXY", "127.0.0.1"), ("MATHEUR_PATIENCE", seconds)]);
        assert!(answer.contains(expected), "{answer}");
    }
}
