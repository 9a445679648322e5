use std::time::Duration;

use super::*;
use pipeline::Params;

const PATIENCE: Duration = Duration::from_secs(180);

#[tokio::test]
async fn a_job_that_outlives_three_workers_fails() {
    let data = tempfile::tempdir().unwrap();
    let places = Places {
        database: DatabaseLocation::Sqlite(data.path().join("a folder?#%20/db")),
        storage: StorageLocation::Folder(data.path().join("blobs")),
        scratch: data.path().join("scratch"),
    };
    let queue = Queue::open(&places, Engine::in_process().into())
        .await
        .unwrap();
    let mut upload = queue.begin_upload("a.step").await.unwrap();
    upload
        .write(b"ISO-10303-21; END-ISO-10303-21;")
        .await
        .unwrap();
    let submission = Submission {
        source: Source::Upload(upload.finish().await.unwrap()),
        params: Params::default(),
        idempotency_key: None,
        webhook: None,
        max_queued: 1,
    };
    let tenant = Tenant::anonymous();
    let job = queue.submit(&tenant, submission).await.unwrap();
    let seats = Seats::new(1);
    for _ in 0..3 {
        queue
            .db
            .claim(Duration::ZERO, &seats)
            .await
            .unwrap()
            .unwrap();
    }

    tokio::spawn(queue.clone().work(
        WorkRules {
            lease: PATIENCE,
            job_timeout: PATIENCE,
            retries: 0,
        },
        seats,
    ));
    let job = queue.wait(&tenant, job, PATIENCE).await.unwrap();

    assert_eq!(job.error.unwrap().code, "worker_lost");
}

#[test]
fn the_pause_before_a_retry_doubles_up_to_five_minutes() {
    let pauses = [0, 1, 2, 8, 9, 255].map(|retries| worker::pause_after(retries).as_secs());
    assert_eq!(pauses, [1, 2, 4, 256, 300, 300]);
}
