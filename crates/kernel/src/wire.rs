//! Messages between a pool and its children: a length, then that many bytes.
//!
//! The last byte of a request says how many threads it may use.

use std::io::{self, Read, Write};

/// The hidden subcommand that makes this binary a kernel process.
pub const SUBCOMMAND: &str = "kernel-process";
/// Tells a child how many bytes of memory it may take.
pub const MEMORY_VARIABLE: &str = "ALPHASIM_CHILD_MEMORY_BYTES";

/// The last byte of a reply whose sender should be replaced.
pub const RETIRE: u8 = 1;

pub fn send(to: &mut impl Write, message: &[u8]) -> io::Result<()> {
    to.write_all(&(message.len() as u64).to_le_bytes())?;
    to.write_all(message)?;
    to.flush()
}

pub fn receive(from: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut length = [0; 8];
    from.read_exact(&mut length)?;
    let length = u64::from_le_bytes(length);
    let mut message = Vec::new();
    if from.take(length).read_to_end(&mut message)? as u64 != length {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    Ok(message)
}
