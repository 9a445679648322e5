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

use super::Api;
use super::problem::Problem;
use crate::jobs::Upload;
use crate::pipeline::Params;

/// For any field but the file.
const MAX_TEXT_BYTES: usize = 256 << 10;
/// What a body may hold beside its file: the other fields, their headers and the boundaries.
const ALLOWANCE_BYTES: u64 = 1 << 20;
/// The parser holds on to all that it reads while it looks for a boundary or a header's end.
const MAX_BACKLOG_BYTES: usize = 8 << 20;

pub fn body_limit(max_upload_bytes: u64) -> usize {
    usize::try_from(max_upload_bytes.saturating_add(ALLOWANCE_BYTES)).unwrap_or(usize::MAX)
}

#[derive(Default)]
pub struct Form {
    pub file: Option<Upload>,
    pub model: Option<String>,
    pub params: Option<Params>,
}

impl FromRequest<Api> for Form {
    type Rejection = Problem;

    async fn from_request(request: Request, api: &Api) -> Result<Self, Problem> {
        let reader = Reader {
            api,
            backlog: Arc::default(),
        };
        let mut body = reader.open(request).await?;
        let (mut form, mut refusal) = (Self::default(), None);
        // After a refusal the rest is still read: a client that is sending would otherwise see a
        // broken connection instead of the reply.
        let reading = async {
            while let Some(mut field) = reader.parsed(body.next_field().await)? {
                if refusal.is_none() {
                    refusal = form.fill(&mut field, &reader).await.err();
                }
                while reader.parsed(field.chunk().await)?.is_some() {}
            }
            Ok(())
        };
        let unreadable = reading.await.err();
        refusal.or(unreadable).map_or(Ok(form), Err)
    }
}

impl Form {
    async fn fill(&mut self, field: &mut Field<'_>, reader: &Reader<'_>) -> Result<(), Problem> {
        let name = field.name().unwrap_or_default().to_owned();
        let repeated = match name.as_str() {
            "file" => self.file.replace(reader.file(field).await?).is_some(),
            "model" | "params" => match reader.text(field, &name).await? {
                // A browser's form sends the fields that were left blank, too.
                text if text.is_empty() => false,
                text if name == "model" => self.model.replace(text).is_some(),
                text => self.params.replace(Params::from_json(&text)?).is_some(),
            },
            "webhook" => {
                return Err(Problem::bad_request(
                    "webhooks are not supported in this version; follow /v1/jobs/{id}/events",
                ));
            }
            _ => {
                return Err(Problem::bad_request(format_args!(
                    "unknown field `{name:.60}`; the fields are `file`, `model` and `params`"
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
        if announced > Some(body_limit(self.api.max_upload_bytes)) {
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
        let mut bytes = Vec::new();
        while let Some(piece) = self.parsed(field.chunk().await)? {
            if bytes.len() + piece.len() > MAX_TEXT_BYTES {
                let detail = format!("the field `{name}` may have at most {MAX_TEXT_BYTES} bytes");
                return Err(Problem::new(
                    StatusCode::PAYLOAD_TOO_LARGE,
                    "field_too_large",
                    detail,
                ));
            }
            bytes.extend_from_slice(&piece);
        }
        String::from_utf8(bytes)
            .map_err(|_| Problem::bad_request(format_args!("the field `{name}` is not UTF-8 text")))
    }

    fn too_large(&self) -> Problem {
        let limit = self.api.max_upload_bytes >> 20;
        let detail = format!("the file is over this server's limit of {limit} MiB (--max-upload)");
        Problem::new(StatusCode::PAYLOAD_TOO_LARGE, "upload_too_large", detail)
    }
}
