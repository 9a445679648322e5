//! Calls on a server, as one tenant or as nobody.

use std::io::{BufRead, BufReader};

use serde_json::Value;
use ureq::http::{HeaderName, Request};

use super::eventually;
use super::http::{self, Form, Reply};

#[derive(Clone)]
pub struct Client {
    pub url: String,
    headers: Vec<(&'static str, String)>,
}

/// The path of a job, or of something of it such as `/result`.
pub fn path_of(job: &Value, rest: &str) -> String {
    format!("/v1/jobs/{}{rest}", job["id"].as_str().unwrap())
}

impl Client {
    pub fn of(url: &str) -> Self {
        Self {
            url: url.into(),
            headers: Vec::new(),
        }
    }

    /// A client that also sends this header with every request.
    pub fn with_header(&self, name: &'static str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.push((name, value.into()));
        client
    }

    pub fn with_key(&self, key: &str) -> Self {
        self.with_header("authorization", &format!("Bearer {key}"))
    }

    pub fn send(&self, method: &str, path: &str) -> Reply {
        Reply::to(self.request(method, path))
    }

    fn request(&self, method: &str, path: &str) -> Request<String> {
        let request = Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.url));
        self.add_headers(request.body(String::new()).unwrap())
    }

    fn add_headers(&self, mut request: Request<String>) -> Request<String> {
        for (name, value) in &self.headers {
            let name = HeaderName::from_static(name);
            request.headers_mut().insert(name, value.parse().unwrap());
        }
        request
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path)
    }

    pub fn post(&self, path: &str, form: Form) -> Reply {
        self.try_post(path, form).unwrap()
    }

    /// For a server that may be down.
    pub fn try_post(&self, path: &str, form: Form) -> Result<Reply, ureq::Error> {
        Reply::try_to(self.post_request(path, form))
    }

    pub fn post_request(&self, path: &str, form: Form) -> Request<String> {
        self.add_headers(form.into_request(&format!("{}{path}", self.url)))
    }

    /// Gives the job as it was accepted.
    #[track_caller]
    pub fn submit(&self, form: Form) -> Value {
        self.post("/v1/jobs", form).json(202)
    }

    /// Gives the job once it has ended.
    #[track_caller]
    pub fn run(&self, form: Form) -> Value {
        self.post("/v1/jobs", form.header("prefer", "wait=150"))
            .json(201)
    }

    /// The job as it is now.
    #[track_caller]
    pub fn read(&self, job: &Value) -> Value {
        self.get(&path_of(job, "")).json(200)
    }

    #[track_caller]
    pub fn wait_for_end(&self, job: &Value) -> Value {
        eventually("the job ends", || !self.read(job)["finished_at"].is_null());
        self.read(job)
    }

    /// The name and data of each event, as it comes.
    pub fn events(&self, job: &Value) -> impl Iterator<Item = (String, Value)> + use<> {
        let reply = http::open(self.request("GET", &path_of(job, "/events")));
        assert_eq!(reply.headers()["content-type"], "text/event-stream");
        let mut lines = BufReader::new(reply.into_body().into_reader()).lines();
        let mut next =
            move |field| lines.find_map(|line| Some(line.unwrap().strip_prefix(field)?.to_owned()));
        std::iter::from_fn(move || {
            Some((
                next("event: ")?,
                serde_json::from_str(&next("data: ")?).unwrap(),
            ))
        })
    }
}
