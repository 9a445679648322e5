//! Ending in good order on Ctrl-C and its kin.

use std::io;

use tokio::signal::unix::{SignalKind, signal};

use super::failure::Failure;
use pipeline::Cancel;

/// Catches SIGINT and SIGTERM from now on. The future gives the number of the first to come.
pub fn catch() -> io::Result<impl Future<Output = u8>> {
    let [interrupt, terminate] = [SignalKind::interrupt(), SignalKind::terminate()];
    let (mut interrupts, mut terminations) = (signal(interrupt)?, signal(terminate)?);
    Ok(async move {
        let kind = tokio::select! {
            _ = interrupts.recv() => interrupt,
            _ = terminations.recv() => terminate,
        };
        kind.as_raw_value() as u8
    })
}

/// Runs `work`. A signal cancels it and waits for it to clear its files away.
pub fn interruptible<T: Send + 'static>(
    work: impl FnOnce(&Cancel) -> Result<T, pipeline::Error> + Send + 'static,
) -> Result<T, Failure> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_io()
        .build()?;
    runtime.block_on(async {
        let signal = catch()?;
        let cancel = Cancel::default();
        let its_cancel = cancel.clone();
        let mut running = tokio::task::spawn_blocking(move || work(&its_cancel));
        tokio::select! {
            biased;
            number = signal => {
                cancel.cancel();
                // Work that was done in spite of the signal has left its output, so it counts.
                let outcome = running.await.map_err(io::Error::from)?;
                outcome.map_err(|_| Failure::Interrupted(number))
            }
            outcome = &mut running => Ok(outcome.map_err(io::Error::from)??),
        }
    })
}
