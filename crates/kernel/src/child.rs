//! The inside of a kernel process.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fs::File;
use std::sync::mpsc::{self, Sender};
use std::{env, io, process, thread};

use rustix::process::{Resource, Rlimit, setrlimit};

use super::watchdog::{STACK_BYTES, is_stuck};
use super::{ffi, wire};

/// A process is replaced after a reply of more bytes, since its heap would stay as large.
const LARGE_REPLY: usize = 128 << 20;

/// Answers the pool's requests, one at a time, until the pool closes the pipe.
///
/// Each is answered on a thread that has called `use_threads` with the number that it may use.
pub fn serve(use_threads: fn(usize), answer: fn(&[u8]) -> Vec<u8>) -> io::Result<()> {
    if let Some(bytes) = env::var(wire::MEMORY_VARIABLE)
        .ok()
        .and_then(|text| text.parse().ok())
    {
        limit(Resource::Data, bytes);
    }
    // A core file would hold the user's model.
    limit(Resource::Core, 0);
    // The kernel prints to standard output, so replies move to a descriptor of their own.
    let replies = File::from(rustix::io::dup(io::stdout())?);
    rustix::stdio::dup2_stdout(File::options().write(true).open("/dev/null")?)?;
    ffi::silence().map_err(io::Error::other)?;

    let start = |threads: u8| -> io::Result<Sender<Vec<u8>>> {
        let ((requests, inbox), mut replies) = (mpsc::channel::<Vec<u8>>(), replies.try_clone()?);
        let work = move || {
            use_threads(threads.into());
            for request in inbox {
                let reply = std::panic::catch_unwind(|| {
                    let mut reply = answer(&request);
                    let is_spent = is_stuck() || reply.len() > LARGE_REPLY;
                    reply.push(if is_spent { wire::RETIRE } else { 0 });
                    reply
                });
                if !reply.is_ok_and(|reply| wire::send(&mut replies, &reply).is_ok()) {
                    process::abort();
                }
            }
        };
        thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;
        Ok(requests)
    };
    let mut by_threads = HashMap::new();
    // Reading on while the work runs is how a child notices that its parent was killed.
    while let Ok(mut request) = wire::receive(&mut io::stdin().lock()) {
        let threads = request.pop().unwrap_or(1);
        let requests = match by_threads.entry(threads) {
            Entry::Occupied(started) => started.into_mut(),
            Entry::Vacant(place) => place.insert(start(threads)?),
        };
        requests.send(request).map_err(io::Error::other)?;
    }
    Ok(())
}

/// Fails only where the operator has set a lower limit already, which then stands.
fn limit(resource: Resource, value: u64) {
    let _ = setrlimit(
        resource,
        Rlimit {
            current: Some(value),
            maximum: Some(value),
        },
    );
}
