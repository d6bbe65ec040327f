//! Starting Python and NumPy takes far longer than a short run. So a worker keeps a Python that has loaded
//! them, and has it fork a new process for each packed script. `_fork_server.py` is the other side.

use std::ffi::{OsStr, OsString};
use std::io::{self, BufRead, BufReader, IoSlice, Write};
use std::mem::MaybeUninit;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::process::{Command, Stdio};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use rustix::net::{SendAncillaryBuffer, SendAncillaryMessage, SendFlags, sendmsg};
use serde_json::json;

use super::{descendants, system};

const SERVE: &str = "exec(__import__('matheur._fork_server', fromlist='_').serve())";
/// These differ between runs. A server is for one value of each other variable.
const OF_A_RUN: [&str; 2] = ["MATHEUR_WATCH", "MATHEUR_PROBLEM"];
const MAX_SERVERS: usize = 4;
const PATIENCE: Duration = Duration::from_secs(120);

/// The one that was used last comes last.
static SERVERS: Mutex<Vec<Server>> = Mutex::new(Vec::new());

struct Server {
    /// Its Python, its folder and its variables.
    conditions: Vec<Option<OsString>>,
    process: u32,
    channel: BufReader<UnixStream>,
}

/// Starts the script of a command `python -P SCRIPT …` with these standard streams, and returns its process.
/// This process must adopt orphans, and is then its parent.
pub(super) fn fork(command: &Command, streams: [BorrowedFd; 3]) -> io::Result<u32> {
    let mut servers = SERVERS.lock().unwrap_or_else(PoisonError::into_inner);
    let conditions = conditions(command);
    let mut server = match servers.iter().position(|server| server.conditions == conditions) {
        Some(place) => servers.remove(place),
        None => Server::start(command, conditions)?,
    };
    let process = server.fork(command, streams)?;
    servers.push(server);
    if servers.len() > MAX_SERVERS {
        servers.remove(0);
    }
    Ok(process)
}

fn conditions(command: &Command) -> Vec<Option<OsString>> {
    let shared = command.get_envs().filter(|(name, _)| OF_A_RUN.iter().all(|own| own != name));
    let place = [Some(command.get_program()), command.get_current_dir().map(AsRef::as_ref)];
    let all = place.into_iter().chain(shared.flat_map(|(name, value)| [Some(name), value]));
    all.map(|word| word.map(OsStr::to_owned)).collect()
}

impl Server {
    fn start(like: &Command, conditions: Vec<Option<OsString>>) -> io::Result<Self> {
        let (channel, theirs) = UnixStream::pair()?;
        channel.set_read_timeout(Some(PATIENCE))?;
        let mut command = Command::new(like.get_program());
        command
            .args(["-P", "-c", SERVE])
            .current_dir(like.get_current_dir().unwrap_or(".".as_ref()));
        command.envs(like.get_envs().filter_map(|(name, value)| Some((name, value?))));
        // Python takes these for pipes, which a run's streams are.
        command.stdin(OwnedFd::from(theirs)).stdout(Stdio::piped()).stderr(Stdio::piped());
        let process = command.spawn()?.id();
        descendants::spare(process, true);
        Ok(Self { conditions, process, channel: BufReader::new(channel) })
    }

    fn fork(&mut self, command: &Command, streams: [BorrowedFd; 3]) -> io::Result<u32> {
        let text =
            |word: &OsStr| word.to_str().map(str::to_owned).ok_or(io::ErrorKind::InvalidData);
        let arguments = command.get_args().skip(1).map(text).collect::<Result<Vec<_>, _>>()?;
        let mut variables = Vec::new();
        for name in OF_A_RUN {
            let value =
                command.get_envs().find(|(own, _)| *own == name).and_then(|(_, value)| value);
            variables.push((name, value.map(text).transpose()?));
        }
        let line = json!({ "arguments": arguments, "variables": variables }).to_string() + "\n";
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(3))];
        let mut attached = SendAncillaryBuffer::new(&mut space);
        attached.push(SendAncillaryMessage::ScmRights(&streams));
        let (channel, bytes) = (self.channel.get_mut(), line.as_bytes());
        let sent = sendmsg(&*channel, &[IoSlice::new(bytes)], &mut attached, SendFlags::empty())?;
        channel.write_all(&bytes[sent..])?;
        let mut answer = String::new();
        self.channel.read_line(&mut answer)?;
        answer.trim().parse().map_err(io::Error::other)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // It may have been reaped already, and its id is then not ours.
        if system::try_wait(self.process).is_ok_and(|exit| exit.is_none()) {
            system::kill(self.process);
            let _ = system::wait(self.process);
        }
        descendants::spare(self.process, false);
    }
}
