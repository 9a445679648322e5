//! A client that shows every reply, whatever its status.

use serde_json::Value;
use ureq::http::{HeaderMap, Request, Response};

use super::PATIENCE;

const BOUNDARY: &str = "a-boundary-that-no-model-has";

/// A multipart form, and the headers that go with it.
#[derive(Clone, Default)]
pub struct Form {
    parts: String,
    headers: Vec<(&'static str, String)>,
}

impl Form {
    pub fn with_file(name: &str, content: &str) -> Self {
        Self::default().part(&format!("name=\"file\"; filename=\"{name}\""), content)
    }

    /// The small model, as `gearbox.stp`.
    pub fn gearbox() -> Self {
        Self::with_file("gearbox.stp", &super::step::gearbox())
    }

    /// A cheap job: one small part of this name.
    pub fn tiny(name: &str) -> Self {
        Self::with_file("tiny.step", &super::step::one_part(name))
    }

    pub fn with_model(id: &Value) -> Self {
        Self::default().field("model", id.as_str().unwrap())
    }

    pub fn field(self, name: &str, content: &str) -> Self {
        self.part(&format!("name=\"{name}\""), content)
    }

    pub fn header(mut self, name: &'static str, value: &str) -> Self {
        self.headers.push((name, value.into()));
        self
    }

    fn part(mut self, disposition: &str, content: &str) -> Self {
        self.parts += &format!(
            "--{BOUNDARY}\r\nContent-Disposition: form-data; {disposition}\r\n\r\n{content}\r\n"
        );
        self
    }

    pub fn into_request(self, url: &str) -> Request<String> {
        let media_type = format!("multipart/form-data; boundary={BOUNDARY}");
        let mut request = Request::post(url).header("content-type", media_type);
        for (name, value) in self.headers {
            request = request.header(name, value);
        }
        request
            .body(format!("{}--{BOUNDARY}--\r\n", self.parts))
            .unwrap()
    }
}

/// Returns when the reply's head has come.
pub fn open(request: Request<String>) -> Response<ureq::Body> {
    try_open(request).unwrap()
}

fn try_open(request: Request<String>) -> Result<Response<ureq::Body>, ureq::Error> {
    let config = ureq::Agent::config_builder()
        .http_status_as_error(false)
        .proxy(None)
        .timeout_global(Some(PATIENCE));
    config.build().new_agent().run(request)
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: String,
}

impl Reply {
    pub fn to(request: Request<String>) -> Self {
        Self::try_to(request).unwrap()
    }

    pub fn try_to(request: Request<String>) -> Result<Self, ureq::Error> {
        let (head, mut body) = try_open(request)?.into_parts();
        Ok(Self {
            status: head.status.as_u16(),
            headers: head.headers,
            body: String::from_utf8_lossy(&body.read_to_vec()?).into_owned(),
        })
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }

    /// The body, of a reply that must have this status.
    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }

    /// Asserts an RFC 9457 problem, and gives its detail.
    #[track_caller]
    pub fn problem(&self, status: u16, code: &str) -> String {
        let problem = self.json(status);
        assert_eq!(self.header("content-type"), "application/problem+json");
        assert_eq!(
            (&problem["status"], &problem["code"]),
            (&status.into(), &code.into())
        );
        problem["detail"].as_str().unwrap().into()
    }
}
