//! The multipart body of a new job or model. The file goes to disk as it arrives.

use axum::extract::multipart::{Field, MultipartError};
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::StatusCode;
use axum::http::header::CONTENT_LENGTH;

use super::Api;
use super::problem::Problem;
use crate::jobs::{Upload, UploadWriter};
use crate::pipeline::Params;

/// For any field but the file.
const MAX_TEXT_BYTES: usize = 256 << 10;
/// What a body may hold beside its file: the other fields, their headers and the boundaries.
const ALLOWANCE_BYTES: u64 = 1 << 20;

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
        let announced = request.headers().get(CONTENT_LENGTH);
        let announced = announced.and_then(|length| length.to_str().ok()?.parse().ok());
        if announced > Some(body_limit(api.max_upload_bytes)) {
            return Err(too_large(api));
        }
        let Ok(mut body) = Multipart::from_request(request, api).await else {
            return Err(Problem::new(
                StatusCode::UNSUPPORTED_MEDIA_TYPE,
                "not_multipart",
                "send multipart/form-data, as `curl -F file=@model.step` does",
            ));
        };
        let form = Self::read(&mut body, api).await;
        if form.is_err() {
            // A client that is still sending would see a broken connection instead of the reply.
            while let Ok(Some(_)) = body.next_field().await {}
        }
        form
    }
}

impl Form {
    async fn read(body: &mut Multipart, api: &Api) -> Result<Self, Problem> {
        let mut form = Self::default();
        while let Some(field) = body
            .next_field()
            .await
            .map_err(|error| unreadable(error, api))?
        {
            let name = field.name().unwrap_or_default().to_owned();
            let repeated = match name.as_str() {
                "file" => {
                    let upload = receive_file(field, api).await?.finish().await?;
                    form.file.replace(upload).is_some()
                }
                "model" => form.model.replace(text(field, api).await?).is_some(),
                "params" => {
                    let params = Params::from_json(&text(field, api).await?)?;
                    form.params.replace(params).is_some()
                }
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
                return Err(Problem::bad_request(format_args!(
                    "the field `{name}` was sent twice; send it once"
                )));
            }
        }
        Ok(form)
    }
}

async fn receive_file(mut field: Field<'_>, api: &Api) -> Result<UploadWriter, Problem> {
    let name = field.file_name().unwrap_or_default();
    let mut writer = api.queue.begin_upload(name).await?;
    let mut bytes = 0;
    while let Some(piece) = field
        .chunk()
        .await
        .map_err(|error| unreadable(error, api))?
    {
        bytes += piece.len() as u64;
        if bytes > api.max_upload_bytes {
            return Err(too_large(api));
        }
        writer.write(&piece).await?;
    }
    Ok(writer)
}

async fn text(mut field: Field<'_>, api: &Api) -> Result<String, Problem> {
    let name = field.name().unwrap_or_default().to_owned();
    let mut bytes = Vec::new();
    while let Some(piece) = field
        .chunk()
        .await
        .map_err(|error| unreadable(error, api))?
    {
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

fn unreadable(error: MultipartError, api: &Api) -> Problem {
    if error.status() == StatusCode::PAYLOAD_TOO_LARGE {
        return too_large(api);
    }
    let cause = error.body_text();
    Problem::bad_request(format_args!(
        "the multipart body is malformed or cut off: {cause}"
    ))
}

fn too_large(api: &Api) -> Problem {
    let limit = api.max_upload_bytes >> 20;
    let detail = format!("the file is over this server's limit of {limit} MiB (--max-upload)");
    Problem::new(StatusCode::PAYLOAD_TOO_LARGE, "upload_too_large", detail)
}
