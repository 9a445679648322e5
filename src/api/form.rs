//! The multipart body of a new job or model. The file goes to disk as it arrives.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::body::Body;
use axum::extract::multipart::{Field, MultipartError};
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::StatusCode;
use axum::http::header::CONTENT_LENGTH;
use futures_util::StreamExt;

use super::problem::Problem;
use super::{Api, webhooks};
use crate::jobs::{Target, Upload};
use pipeline::Params;

/// What a body may hold beside its file and its parameters: short fields, headers and boundaries.
const ALLOWANCE_BYTES: u64 = 768 << 10;
/// The parser holds on to all that it reads while it looks for a boundary or a header's end.
const MAX_BACKLOG_BYTES: usize = 8 << 20;

pub fn body_limit(api: &Api) -> usize {
    let bytes = api.max_upload_bytes + api.max_field_bytes as u64 + ALLOWANCE_BYTES;
    usize::try_from(bytes).unwrap_or(usize::MAX)
}

#[derive(Default)]
pub struct Form {
    pub file: Option<Upload>,
    pub model: Option<String>,
    pub params: Option<Params>,
    pub webhook: Option<Target>,
}

impl FromRequest<Api> for Form {
    type Rejection = Problem;

    async fn from_request(request: Request, api: &Api) -> Result<Self, Problem> {
        let reader = Reader {
            api,
            backlog: Arc::default(),
        };
        let mut body = reader.open(request).await?;
        let mut form = Self::default();
        while let Some(mut field) = reader.parsed(body.next_field().await)? {
            form.fill(&mut field, &reader).await?;
        }
        Ok(form)
    }
}

impl Form {
    async fn fill(&mut self, field: &mut Field<'_>, reader: &Reader<'_>) -> Result<(), Problem> {
        let name = field.name().unwrap_or_default().to_owned();
        let repeated = match name.as_str() {
            "file" => self.file.replace(reader.file(field).await?).is_some(),
            "model" | "params" | "webhook" => match reader.text(field, &name).await? {
                // A browser's form sends the fields that were left blank, too.
                text if text.is_empty() => false,
                text if name == "model" => self.model.replace(text).is_some(),
                text if name == "webhook" => {
                    let target = webhooks::target(reader.api, &text)?;
                    self.webhook.replace(target).is_some()
                }
                text => self.params.replace(Params::from_json(&text)?).is_some(),
            },
            _ => {
                return Err(Problem::bad_request(format_args!(
                    "unknown field `{name:.60}`; the fields are `file`, `model`, `params` and `webhook`"
                )));
            }
        };
        if repeated {
            let detail = format!("the field `{name}` was sent twice; send it once");
            return Err(Problem::bad_request(detail));
        }
        Ok(())
    }
}

/// Reads one body within the server's limits.
struct Reader<'a> {
    api: &'a Api,
    /// The bytes that the parser has taken in since it last gave something out.
    backlog: Arc<AtomicUsize>,
}

impl Reader<'_> {
    async fn open(&self, request: Request) -> Result<Multipart, Problem> {
        let announced = request.headers().get(CONTENT_LENGTH);
        let announced = announced.and_then(|length| length.to_str().ok()?.parse().ok());
        if announced > Some(body_limit(self.api)) {
            return Err(self.too_large());
        }
        let backlog = self.backlog.clone();
        let request = request.map(|body| {
            Body::from_stream(body.into_data_stream().map(move |piece| {
                let piece = piece.map_err(io::Error::other)?;
                match backlog.fetch_add(piece.len(), Ordering::Relaxed) {
                    ..MAX_BACKLOG_BYTES => Ok(piece),
                    _ => Err(io::Error::other("no field begins")),
                }
            }))
        });
        Multipart::from_request(request, self.api)
            .await
            .map_err(|_| {
                let detail = "send multipart/form-data, as `curl -F file=@model.step` does";
                Problem::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, "not_multipart", detail)
            })
    }

    /// Everything that the parser gives out must pass through here.
    fn parsed<T>(&self, outcome: Result<T, MultipartError>) -> Result<T, Problem> {
        self.backlog.store(0, Ordering::Relaxed);
        outcome.map_err(|error| match error.status() {
            StatusCode::PAYLOAD_TOO_LARGE => self.too_large(),
            _ => Problem::bad_request(format_args!(
                "the multipart body is malformed or cut off: {}",
                error.body_text()
            )),
        })
    }

    async fn file(&self, field: &mut Field<'_>) -> Result<Upload, Problem> {
        let name = field.file_name().unwrap_or_default();
        let mut writer = self.api.queue.begin_upload(name).await?;
        let mut bytes = 0;
        while let Some(piece) = self.parsed(field.chunk().await)? {
            bytes += piece.len() as u64;
            if bytes > self.api.max_upload_bytes {
                return Err(self.too_large());
            }
            writer.write(&piece).await?;
        }
        Ok(writer.finish().await?)
    }

    async fn text(&self, field: &mut Field<'_>, name: &str) -> Result<String, Problem> {
        let (mut bytes, limit) = (Vec::new(), self.api.max_field_bytes);
        while let Some(piece) = self.parsed(field.chunk().await)? {
            if bytes.len() + piece.len() > limit {
                let detail =
                    format!("the field `{name}` may have at most {limit} bytes (--max-params)");
                return Err(Problem::new(
                    StatusCode::PAYLOAD_TOO_LARGE,
                    "field_too_large",
                    detail,
                ));
            }
            bytes.extend_from_slice(&piece);
        }
        Ok(Params::decode(&bytes))
    }

    fn too_large(&self) -> Problem {
        let limit = self.api.max_upload_bytes >> 20;
        let detail = format!("the file is over this server's limit of {limit} MiB (--max-upload)");
        Problem::new(StatusCode::PAYLOAD_TOO_LARGE, "upload_too_large", detail)
    }
}
