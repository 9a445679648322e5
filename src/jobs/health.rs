//! Whether the queue could take a job now.

use std::time::Duration;

use super::{Error, Queue};

const KERNEL_PATIENCE: Duration = Duration::from_millis(500);

impl Queue {
    /// The names of the things that the queue needs and that do not work. The causes are logged.
    pub async fn faults(&self) -> Vec<&'static str> {
        let (database, storage, kernel) = tokio::join!(
            self.db.probe(),
            async { Ok(self.blobs.probe().await?) },
            self.probe_kernel(),
        );
        let checks: [(_, Result<(), Error>); 3] = [
            ("database", database),
            ("storage", storage),
            ("kernel", kernel),
        ];
        let mut faults = Vec::new();
        for (name, outcome) in checks {
            if let Err(error) = outcome {
                tracing::error!(%error, "the {name} is not ready");
                faults.push(name);
            }
        }
        faults
    }

    /// A kernel that cannot start fails at once. One that keeps us waiting is at work, which is no
    /// fault; only one probe at a time waits for it.
    async fn probe_kernel(&self) -> Result<(), Error> {
        let Ok(turn) = self.kernel_probe.clone().try_lock_owned() else {
            return Ok(());
        };
        let engine = self.engine.clone();
        let ping = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            engine.ping()
        });
        match tokio::time::timeout(KERNEL_PATIENCE, ping).await {
            Ok(answer) => Ok(answer??),
            Err(_busy) => Ok(()),
        }
    }
}
