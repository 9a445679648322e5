//! What is old or belongs to nothing is erased, and nothing else.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use serde_json::Value;
use uuid::Uuid;

use crate::support::eventually;
use crate::support::http::Form;
use crate::support::server::{Server, path_of};
use crate::support::site::Site;

const TWO_DAYS: Duration = Duration::from_secs(2 * 24 * 3600);

fn text(id: &Value) -> &str {
    id.as_str().unwrap()
}

fn plant(site: &Site, key: &str, age: Duration) {
    let path = site.blobs().join(key);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    let file = File::options().create(true).append(true).open(path);
    file.unwrap().set_modified(SystemTime::now() - age).unwrap();
}

#[test]
fn old_jobs_and_unused_models_go_with_all_their_files() {
    let server = Server::start(&[]);
    let [unused, used] = [(); 2].map(|()| server.post("/v1/models", Form::tiny("a")).json(201));
    let old = server.run(Form::tiny("a"));
    for owner in [&old["id"], &old["model"], &unused["id"]] {
        plant(
            &server.site,
            &format!("derived/{}/picture", text(owner)),
            Duration::ZERO,
        );
    }
    let back = TWO_DAYS.as_millis();
    server.site.sql(&format!(
        "UPDATE jobs SET finished_at = finished_at - {back}"
    ));
    server.site.sql(&format!(
        "UPDATE models SET created_at = created_at - {back}"
    ));
    let recent = server.run(Form::with_model(&used["id"]));

    let _tidying = server.site.serve(&["--retention=1d"]);

    server.assert_comes_to_hold_files(2);
    server.get(&path_of(&old, "")).problem(404, "job_not_found");
    let model = |model: &Value| server.get(&format!("/v1/models/{}", text(&model["id"])));
    assert_eq!((model(&unused).status, model(&used).status), (404, 200));
    assert_eq!(server.get(&path_of(&recent, "/result")).status, 200);
}

#[test]
fn the_sweep_takes_only_old_files_that_lost_their_row() {
    let before_the_database = Uuid::now_v7();
    let server = Server::start(&[]);
    let (site, job) = (&server.site, server.run(Form::tiny("a")));
    let (id, gone) = (text(&job["id"]), Uuid::now_v7());
    let mut kept = site.sql("SELECT blob FROM models UNION SELECT result_blob FROM jobs");
    kept.extend([
        format!("derived/{id}/picture"),
        format!("models/{before_the_database}"),
        "notes/readme".into(),
    ]);
    let orphans = [
        format!("models/{gone}"),
        format!("results/{id}-{gone}"),
        format!("derived/{gone}/picture"),
    ];
    for key in kept.iter().chain(&orphans) {
        plant(site, key, TWO_DAYS);
    }
    kept.push(format!("models/{}", Uuid::now_v7()));
    plant(site, kept.last().unwrap(), Duration::ZERO);

    let _tidying = site.serve(&[]);

    let exists = |key: &String| site.blobs().join(key).exists();
    eventually("the orphans are gone", || !orphans.iter().any(exists));
    assert!(kept.iter().all(exists), "{:?}", site.files());
}

#[test]
fn half_written_files_in_a_folder_are_swept_too() {
    let site = Site::on(None, None);
    plant(&site, "models/old#1", TWO_DAYS);
    plant(&site, "models/being-written#1", Duration::ZERO);
    site.serve(&[]).assert_comes_to_hold_files(1);
    assert!(site.blobs().join("models/being-written#1").exists());
}
