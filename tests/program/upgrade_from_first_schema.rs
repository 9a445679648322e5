//! A data folder of the first schema opens with all that it held.

use std::fs;

use sha2::{Digest, Sha256};
use sqlx::migrate::Migrator;
use sqlx::{Connection, SqliteConnection};

use crate::support::http::Form;
use crate::support::server::path_of;
use crate::support::site::Site;
use crate::support::step;

const FIRST_MIGRATION: &str = include_str!("../../migrations/sqlite/0001_models_and_jobs.sql");
const MODEL: &str = "019b41c2-7a11-70d2-b3a8-45c9d07e61f3";
const JOBS: &str = "019b41c2-7a12-7c3e-9d54-6f0b1e8a2c7";
/// That version knew fewer parameters than this one.
const PARAMS: &str = r#"{"method":"box"}"#;

/// One upload with three jobs: one that has succeeded, one that was running, and one in the queue.
fn write_old_folder(site: &Site) {
    let migrations = tempfile::tempdir().unwrap();
    fs::write(
        migrations.path().join("0001_models_and_jobs.sql"),
        FIRST_MIGRATION,
    )
    .unwrap();
    for (key, content) in [
        (format!("models/{MODEL}"), step::gearbox()),
        (format!("results/{JOBS}1-{MODEL}"), "result".into()),
    ] {
        let path = site.blobs().join(key);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let url = format!("sqlite://{}/alphasim.db?mode=rwc", site.data().display());
        let mut connection = SqliteConnection::connect(&url).await.unwrap();
        let migrator = Migrator::new(migrations.path()).await.unwrap();
        migrator.run(&mut connection).await.unwrap();
        connection.close().await.unwrap();
    });
    let hash = |text: String| hex::encode(Sha256::digest(text));
    let fingerprint = hash(format!("{} {PARAMS}", hash(step::gearbox())));
    let shared = format!("'', '{MODEL}', 'gearbox.stp', '{PARAMS}', '{fingerprint}', 0, 0");
    site.sql(&format!(
        "INSERT INTO models VALUES ('{MODEL}', '', 'gearbox.stp', 'models/{MODEL}', 0, 0, NULL);
         INSERT INTO jobs (tenant, model_id, name, params, fingerprint, claimable_at, created_at,
             id, status, idempotency_key, attempts, finished_at, result_blob, report) VALUES
         ({shared}, '{JOBS}1', 'succeeded', 'order-1', 1, 1, 'results/{JOBS}1-{MODEL}', '{{}}'),
         ({shared}, '{JOBS}2', 'running', NULL, 1, NULL, NULL, NULL),
         ({shared}, '{JOBS}3', 'queued', NULL, 0, NULL, NULL, NULL)"
    ));
}

#[test]
fn results_keys_and_waiting_jobs_survive() {
    let site = Site::on(None, None);
    write_old_folder(&site);

    let server = site.serve(&["--orphan-age=1s", "--workers=1"]);

    let page = server.get("/v1/jobs").json(200);
    let jobs = page["jobs"].as_array().unwrap();
    assert_eq!(jobs.len(), 3);
    for job in jobs {
        assert_eq!(server.wait_for_end(job)["status"], "succeeded");
    }
    assert_eq!(server.get(&path_of(&jobs[2], "/result")).body, "result");
    let repeat = Form::gearbox()
        .field("params", PARAMS)
        .header("idempotency-key", "order-1");
    assert_eq!(server.submit(repeat)["id"], jobs[2]["id"]);
    server.assert_comes_to_hold_files(4);
}
