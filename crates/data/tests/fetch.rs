//! Downloads from servers on loopback.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use matheur_data::{Fetcher, Fingerprint, News, Patience, RemoteFile};
use matheur_text::files::sha256;
use tempfile::tempdir;

const BODY: &str = "1 1\n5 7\n2\n3\nand some more bytes\n";

#[derive(Clone, Copy)]
enum Reply {
    Body(&'static str),
    Status(u16),
    /// Status 429, with this `Retry-After`.
    Busy(&'static str),
    /// Promises the whole body, sends a part, and hangs up.
    Cut,
    /// Sends this much of a good answer, and then nothing.
    Stall(usize),
}

struct Server {
    url: String,
    requests: Arc<AtomicUsize>,
}

impl Server {
    /// Gives the replies in turn, and then repeats the last.
    fn new(replies: &[Reply]) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let requests = Arc::new(AtomicUsize::new(0));
        let (replies, counter) = (replies.to_vec(), requests.clone());
        std::thread::spawn(move || {
            let mut stalled = Vec::new();
            for mut stream in listener.incoming().map(Result::unwrap) {
                BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
                let reply = replies[counter.fetch_add(1, Ordering::SeqCst).min(replies.len() - 1)];
                let answer = |status, body: &str| {
                    let length = body.len();
                    format!(
                        "HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n{body}"
                    )
                };
                let good = answer(200, BODY);
                let text = match reply {
                    Reply::Body(body) => &answer(200, body),
                    Reply::Status(status) => &answer(status, "<html>no</html>"),
                    Reply::Busy(pause) => &answer(429, "").replacen(
                        "\r\n",
                        &format!("\r\nRetry-After: {pause}\r\n"),
                        1,
                    ),
                    Reply::Cut => &good[..good.len() - 10],
                    Reply::Stall(length) => &good[..length],
                };
                let _ = stream.write_all(text.as_bytes());
                if let Reply::Stall(_) = reply {
                    stalled.push(stream);
                }
            }
        });
        Self { url, requests }
    }

    fn requests(&self) -> usize {
        self.requests.load(Ordering::SeqCst)
    }
}

fn file(name: &str, sources: &[&str]) -> RemoteFile {
    RemoteFile {
        path: format!("set/{name}"),
        known: Some(Fingerprint { bytes: BODY.len() as u64, sha256: sha256(BODY.as_bytes()) }),
        urls: sources.iter().map(|source| format!("{source}/{name}")).collect(),
    }
}

fn fetcher(cache: &Path, mirror: Option<&str>, is_offline: bool) -> Fetcher {
    let patience = Patience { silence: Duration::from_secs(1), pause: Duration::from_millis(1) };
    Fetcher::new(cache.to_owned(), mirror.map(str::to_owned), is_offline, patience)
}

fn text(fetcher: &mut Fetcher, file: &RemoteFile) -> Result<String, String> {
    let fetched = fetcher.fetch(file, &mut |_, _| {}).map_err(|error| error.to_string())?;
    Ok(fs::read_to_string(fetched.path).unwrap())
}

#[test]
fn a_file_is_downloaded_once_with_progress() {
    let (cache, server) = (tempdir().unwrap(), Server::new(&[Reply::Body(BODY)]));
    let (mut fetcher, file) = (fetcher(cache.path(), None, false), file("a", &[&server.url]));
    let mut seen = 0;
    fetcher
        .fetch(&file, &mut |_, news| {
            if let News::Bytes(bytes) = news {
                seen = bytes
            }
        })
        .unwrap();
    assert_eq!(seen, BODY.len() as u64);
    assert_eq!(text(&mut fetcher, &file).unwrap(), BODY);
    assert_eq!(server.requests(), 1);
}

#[test]
fn a_bad_answer_is_named_and_leaves_the_cache_empty() {
    for (reply, expected) in [
        (Reply::Cut, "truncated after 22 bytes (3 attempts)"),
        (Reply::Body("1 1\n"), "it has 4 of 32 bytes"),
        (Reply::Body("\n<!DOCTYPE html><p>Sign in"), "an HTML page"),
        (Reply::Body("1 1\n5 7\n2\n4\nand some more bytes\n"), "has changed"),
        (Reply::Status(404), "HTTP status 404"),
    ] {
        let (cache, server) = (tempdir().unwrap(), Server::new(&[reply]));
        let error =
            text(&mut fetcher(cache.path(), None, false), &file("a", &[&server.url])).unwrap_err();
        assert!(error.contains(expected) && error.contains("Put the file at"), "{error}");
        assert_eq!(fs::read_dir(cache.path()).unwrap().count(), 0);
    }
}

#[test]
fn passing_faults_are_retried() {
    let cache = tempdir().unwrap();
    let server = Server::new(&[Reply::Status(503), Reply::Cut, Reply::Body(BODY)]);
    assert_eq!(
        text(&mut fetcher(cache.path(), None, false), &file("a", &[&server.url])).unwrap(),
        BODY
    );
}

#[test]
fn a_slow_reply_loses_no_host_and_a_pause_is_kept() {
    let (cache, good) = (tempdir().unwrap(), Reply::Body(BODY));
    let server = Server::new(&[
        Reply::Stall(0),
        good,
        Reply::Stall(0),
        Reply::Stall(0),
        Reply::Busy("1"),
        good,
    ]);
    let mut fetcher = fetcher(cache.path(), None, false);
    let mut get = |name| text(&mut fetcher, &file(name, &[&server.url]));
    assert!(get("a").is_ok() && get("b").unwrap_err().contains("does not answer (2 attempts)"));
    let asked = std::time::Instant::now();
    assert!(get("c").is_ok() && asked.elapsed() >= Duration::from_secs(1));
}

#[test]
fn sources_are_tried_in_turn_after_the_mirror() {
    let cache = tempdir().unwrap();
    let servers = [Reply::Status(404), Reply::Body("other"), Reply::Body(BODY), Reply::Body(BODY)]
        .map(|reply| Server::new(&[reply]));
    let file = file("a", &[&servers[1].url, &servers[2].url, &servers[3].url]);
    assert_eq!(
        text(&mut fetcher(cache.path(), Some(&servers[0].url), false), &file).unwrap(),
        BODY
    );
    assert_eq!(servers.map(|server| server.requests()), [1, 1, 1, 0]);
}

#[test]
fn a_host_that_is_down_is_given_up_once() {
    for (reply, requests) in [
        (Reply::Stall(0), 2),
        (Reply::Stall(70), 2),
        (Reply::Status(500), 6),
        (Reply::Status(429), 10),
        (Reply::Busy("86400"), 1),
        (Reply::Busy("Fri, 31 Dec 9999 23:59:59 GMT"), 1),
    ] {
        let cache = tempdir().unwrap();
        let (down, up) = (Server::new(&[reply]), Server::new(&[Reply::Body(BODY)]));
        let mut fetcher = fetcher(cache.path(), None, false);
        for name in ["a", "b", "c", "d"] {
            assert_eq!(text(&mut fetcher, &file(name, &[&down.url, &up.url])).unwrap(), BODY);
        }
        assert_eq!(down.requests(), requests);
    }
}

#[test]
fn a_closed_port_is_given_up_once() {
    let cache = tempdir().unwrap();
    let closed =
        format!("http://{}", TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap());
    let mut fetcher = fetcher(cache.path(), None, false);
    assert!(text(&mut fetcher, &file("a", &[&closed])).unwrap_err().contains("unreachable"));
    assert!(text(&mut fetcher, &file("b", &[&closed])).unwrap_err().contains("was given up"));
}

#[test]
fn offline_asks_no_server_and_a_folder_mends_a_damaged_copy() {
    let (cache, mirror) = (tempdir().unwrap(), tempdir().unwrap());
    let server = Server::new(&[Reply::Body(BODY)]);
    let file = file("a", &[&server.url]);
    for (folder, content) in [(&cache, "damaged"), (&mirror, BODY)] {
        fs::create_dir(folder.path().join("set")).unwrap();
        fs::write(folder.path().join("set/a"), content).unwrap();
    }
    let error = text(&mut fetcher(cache.path(), Some(&server.url), true), &file).unwrap_err();
    assert!(error.contains("MATHEUR_OFFLINE") && error.contains("7 of 32 bytes"), "{error}");
    assert_eq!(fs::read_to_string(cache.path().join("set/a")).unwrap(), "damaged");
    assert_eq!(
        text(&mut fetcher(cache.path(), mirror.path().to_str(), true), &file).unwrap(),
        BODY
    );
    assert_eq!(server.requests(), 0);
}

#[test]
fn a_file_without_a_checksum_is_announced_with_the_one_that_arrived() {
    let (cache, page) = (tempdir().unwrap(), Server::new(&[Reply::Body("<html>moved</html>")]));
    let server = Server::new(&[Reply::Body(BODY)]);
    let file = RemoteFile { known: None, ..file("a", &[&page.url, &server.url]) };
    let mut announced = Vec::new();
    let fetched = fetcher(cache.path(), None, false).fetch(&file, &mut |_, news| {
        if let News::Unconfirmed { sha256, .. } = news {
            announced.push(sha256.to_owned());
        }
    });
    assert_eq!(announced, [sha256(BODY.as_bytes())]);
    assert_eq!(fetched.unwrap().sha256, announced[0]);
}

#[test]
fn a_file_without_a_checksum_is_held_to_that_of_its_first_copy() {
    let replies = [BODY, BODY, "another file"].map(Reply::Body);
    let (cache, server) = (tempdir().unwrap(), Server::new(&replies));
    let file = RemoteFile { known: None, ..file("a", &[&server.url]) };
    let mut fetcher = fetcher(cache.path(), None, false);
    let mut fetch_and_damage = || {
        let fetched = text(&mut fetcher, &file);
        fs::write(cache.path().join("set/a"), &BODY[..9]).unwrap();
        fetched
    };
    assert_eq!([fetch_and_damage().unwrap(), fetch_and_damage().unwrap()], [BODY, BODY]);
    let refusal = fetch_and_damage().unwrap_err();
    assert!(refusal.contains("a.first-seen to accept another"), "{refusal}");
}

#[test]
fn the_members_of_an_archive_take_one_download() {
    let mut archive = tar::Builder::new(Vec::new());
    for name in ["data/a.txt", "data/b.txt"] {
        let mut header = tar::Header::new_ustar();
        header.set_size(BODY.len() as u64);
        archive.append_data(&mut header, name, BODY.as_bytes()).unwrap();
    }
    let server = Server::new(&[Reply::Body(
        String::from_utf8(archive.into_inner().unwrap()).unwrap().leak(),
    )]);
    let (cache, source) = (tempdir().unwrap(), format!("{}/all.tar!data", server.url));
    let mut fetcher = fetcher(cache.path(), None, false);
    let [a, b, c] =
        ["a.txt", "b.txt", "c.txt"].map(|name| text(&mut fetcher, &file(name, &[&source])));
    assert!(a.unwrap() == BODY && b.unwrap() == BODY && server.requests() == 1);
    assert!(c.unwrap_err().contains("the archive has no data/c.txt"));
}
