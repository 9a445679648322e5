//! The inside of a kernel process.

use std::fs::File;
use std::sync::mpsc;
use std::{env, io, process, thread};

use rustix::process::{Resource, Rlimit, setrlimit};

use super::watchdog::{STACK_BYTES, is_stuck};
use super::{ffi, wire};

/// Answers the pool's requests, one at a time, until the pool closes the pipe.
pub fn serve(answer: fn(&[u8]) -> Vec<u8>) -> io::Result<()> {
    if let Some(bytes) = env::var(wire::MEMORY_VARIABLE)
        .ok()
        .and_then(|text| text.parse().ok())
    {
        limit(Resource::Data, bytes);
    }
    // A core file would hold the user's model.
    limit(Resource::Core, 0);
    // The kernel prints to standard output, so replies move to a descriptor of their own.
    let mut replies = File::from(rustix::io::dup(io::stdout())?);
    rustix::stdio::dup2_stdout(File::options().write(true).open("/dev/null")?)?;
    ffi::silence().map_err(io::Error::other)?;

    let (requests, inbox) = mpsc::channel::<Vec<u8>>();
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || {
            for request in inbox {
                let reply = std::panic::catch_unwind(|| {
                    let mut reply = answer(&request);
                    reply.push(if is_stuck() { wire::RETIRE } else { 0 });
                    reply
                });
                if !reply.is_ok_and(|reply| wire::send(&mut replies, &reply).is_ok()) {
                    process::abort();
                }
            }
        })?;
    // Reading on while the work runs is how a child notices that its parent was killed.
    while let Ok(request) = wire::receive(&mut io::stdin().lock()) {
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
