//! Whether the queue could take a job now.

use std::time::Duration;

use super::{Error, Queue, Tenant};

/// For the database and the storage, whose clients would go on trying for longer.
const PATIENCE: Duration = Duration::from_secs(4);
const KERNEL_PATIENCE: Duration = Duration::from_millis(500);

impl Queue {
    /// The names of the things that the queue needs and that do not work. The causes are logged.
    pub async fn faults(&self) -> Vec<&'static str> {
        let (database, storage, kernel) = tokio::join!(
            promptly(self.db.probe()),
            promptly(async { Ok(self.blobs.probe().await?) }),
            self.probe_kernel(),
        );
        let checks = [
            ("database", database),
            ("storage", storage),
            ("kernel", kernel.map_err(|error| error.to_string())),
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
        let engine = self.engine.for_run_of(Tenant::SERVER);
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

pub(super) async fn promptly<T>(
    probe: impl Future<Output = Result<T, Error>>,
) -> Result<T, String> {
    match tokio::time::timeout(PATIENCE, probe).await {
        Ok(outcome) => outcome.map_err(|error| error.to_string()),
        Err(_) => Err(format!("no answer within {PATIENCE:?}")),
    }
}
