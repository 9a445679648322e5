//! What earlier releases wrote opens whole. `tests/releases` holds it, with the replies they gave.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::support::client::{Client, path_of};
use crate::support::http::Form;
use crate::support::postgres::Cluster;
use crate::support::site::Site;
use crate::support::{eventually, files_in};

const RELEASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/releases");

/// What a release answered to a GET.
#[derive(Deserialize)]
struct Recorded {
    path: String,
    /// Empty for none.
    key: String,
    status: u16,
    r#type: String,
    json: Option<Value>,
    sha256: Option<String>,
}

/// What one tenant knew when the release stopped.
#[derive(Deserialize)]
struct Tenant {
    key: String,
    model: Value,
    /// These two made the job that has `succeeded`.
    params: String,
    idempotency_key: String,
    succeeded: String,
    queued: String,
}

#[test]
fn on_sqlite() {
    for saved in saved_on("sqlite") {
        assert_opens_whole(&saved, &Site::on(None, None));
    }
}

#[test]
fn on_postgresql() {
    for saved in saved_on("postgres") {
        assert_opens_whole(&saved, &Site::on(Some(Cluster::shared()), None));
    }
}

fn saved_on(database: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(RELEASES).unwrap();
    let releases = entries.map(|entry| entry.unwrap().path());
    let saved: Vec<_> = (releases.filter(|release| release.is_dir()))
        .map(|release| release.join(database))
        .collect();
    assert!(!saved.is_empty());
    saved
}

/// No server here has `--retention`, so the age of the jobs never matters.
fn assert_opens_whole(saved: &Path, site: &Arc<Site>) {
    let read = |name| fs::read_to_string(saved.join(name)).unwrap();
    let blobs = files_in(&saved.join("blobs"));
    for blob in &blobs {
        let copy = site.blobs().join(blob);
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::copy(saved.join("blobs").join(blob), copy).unwrap();
    }
    // SQLite takes an empty file for an empty database.
    fs::write(site.data().join("alphasim.db"), "").unwrap();
    site.sql(&read("database.sql"));

    let server = site.serve(&["--workers=0", "--no-webhooks", "--orphan-age=1s"]);
    wait_for_a_whole_sweep(site);
    for blob in &blobs {
        assert!(site.blobs().join(blob).exists(), "{blob:?} was swept away");
    }
    for line in read("replies.jsonl").lines() {
        assert_answers_as_before(&server, &serde_json::from_str(line).unwrap());
    }
    assert_lists_keys(&read("keys.txt"), &site.key(&["list"]));

    let _worker = site.worker(&[]);
    let tenant: Tenant = serde_json::from_str(&read("tenant.json")).unwrap();
    assert_work_goes_on(&server.with_key(&tenant.key), &tenant);
}

/// The second orphan goes in a later round than the first, which has then seen every file.
fn wait_for_a_whole_sweep(site: &Site) {
    for last in [0, 1] {
        let name = format!("models/ffffffff-ffff-7fff-bfff-fffffffffff{last}");
        let orphan = site.blobs().join(name);
        fs::write(&orphan, "").unwrap();
        eventually("the orphan is swept away", || !orphan.exists());
    }
}

fn assert_answers_as_before(server: &Client, before: &Recorded) {
    let path = &before.path;
    let reply = match before.key.as_str() {
        "" => server.get(path),
        key => server.with_key(key).get(path),
    };
    assert_eq!(reply.status, before.status, "{path}: {}", reply.body);
    assert_eq!(reply.header("content-type"), before.r#type, "{path}");
    if let Some(json) = &before.json {
        assert_only_adds_fields(json, &reply.json(before.status), path);
    }
    if let Some(sha256) = &before.sha256 {
        assert_eq!(&hex::encode(Sha256::digest(&reply.body)), sha256, "{path}");
    }
}

fn assert_only_adds_fields(old: &Value, new: &Value, at: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (name, old) in old {
                let at = format!("{at} .{name}");
                let new = new.get(name).unwrap_or_else(|| panic!("{at} is gone"));
                assert_only_adds_fields(old, new, &at);
            }
        }
        (Value::Array(old), Value::Array(new)) => {
            assert_eq!(new.len(), old.len(), "the length of {at}");
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                assert_only_adds_fields(old, new, &format!("{at}[{index}]"));
            }
        }
        // Parsing and printing may each move the last digit.
        (Value::Number(old), Value::Number(new)) => {
            let (old, new) = (old.as_f64().unwrap(), new.as_f64().unwrap());
            let is_same = (new - old).abs() <= 1e-14 * old.abs();
            assert!(is_same, "{at} was {old}, and is {new}");
        }
        _ => assert_eq!(new, old, "{at}"),
    }
}

/// The table may gain columns.
fn assert_lists_keys(old: &str, new: &str) {
    assert_eq!(new.lines().count(), old.lines().count(), "{new}");
    for old in old.lines() {
        let holds_it = |new: &str| old.split_whitespace().all(|cell| new.contains(cell));
        assert!(new.lines().any(holds_it), "{old} is not in:\n{new}");
    }
}

fn assert_work_goes_on(client: &Client, tenant: &Tenant) {
    let waited = client.wait_for_end(&json!({"id": tenant.queued}));
    assert_eq!(waited["status"], "succeeded", "{waited}");
    assert_eq!(waited["metrics"]["faces_after"], 6, "it asked for a box");

    let request = Form::with_model(&tenant.model).field("params", &tenant.params);
    let repeat = (request.clone()).header("idempotency-key", &tenant.idempotency_key);
    let first = client.submit(repeat);
    assert_eq!(first["id"], tenant.succeeded);

    // These were never asked for, and are made from the meshes and results that the release kept.
    for view in ["/preview.png", "/result?format=stl", "/result?format=iges"] {
        let reply = client.get(&path_of(&first, view));
        assert_eq!(reply.status, 200, "{view}: {}", reply.body);
    }

    // The release's cache entries for this very request are there, and must do no harm.
    let again = client.run(request);
    assert_eq!(again["metrics"]["contains_original"], true, "{again}");
}
