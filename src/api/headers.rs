//! Reading and writing the headers that have a grammar of their own.

use std::time::Duration;

use axum::http::HeaderMap;

use super::problem::Problem;

const MAX_WAIT_SECONDS: u64 = 600;
const MAX_KEY_BYTES: usize = 255;

/// The `wait` of `Prefer`. As RFC 7240 asks, a preference that makes no sense is ignored.
pub fn preferred_wait(headers: &HeaderMap) -> Option<Duration> {
    let lines = headers.get_all("prefer").into_iter();
    let (_, seconds) = lines
        .filter_map(|line| line.to_str().ok())
        .flat_map(|line| line.split(','))
        .filter_map(|preference| preference.split(';').next()?.split_once('='))
        .find(|(name, _)| name.trim().eq_ignore_ascii_case("wait"))?;
    let seconds: u64 = seconds.trim().trim_matches('"').parse().ok()?;
    Some(Duration::from_secs(seconds.min(MAX_WAIT_SECONDS)))
}

pub fn idempotency_key(headers: &HeaderMap) -> Result<Option<String>, Problem> {
    match headers.get("idempotency-key").map(|key| key.to_str()) {
        None => Ok(None),
        Some(Ok(key)) if (1..=MAX_KEY_BYTES).contains(&key.len()) => Ok(Some(key.into())),
        Some(_) => Err(Problem::bad_request(format_args!(
            "Idempotency-Key must be 1 to {MAX_KEY_BYTES} ASCII characters; a UUID will do"
        ))),
    }
}

/// A `Content-Disposition` (RFC 6266) that is safe whatever characters `name` has.
pub fn attachment(name: &str) -> String {
    let is_plain = |character: char| character.is_ascii_alphanumeric() || "-._".contains(character);
    let fallback = name.replace(|character| !is_plain(character) && character != ' ', "_");
    if fallback == name {
        return format!("attachment; filename=\"{name}\"");
    }
    let encode = |byte| match char::from(byte) {
        character if is_plain(character) => character.to_string(),
        _ => format!("%{byte:02X}"),
    };
    let encoded: String = name.bytes().map(encode).collect();
    format!("attachment; filename=\"{fallback}\"; filename*=UTF-8''{encoded}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wait_is_found_among_other_preferences() {
        let wait = |line: &str| {
            let mut headers = HeaderMap::new();
            headers.insert("prefer", line.parse().unwrap());
            preferred_wait(&headers).map(|wait| wait.as_secs())
        };
        assert_eq!(wait("wait=5"), Some(5));
        assert_eq!(wait("respond-async, Wait = \"7\"; x=1"), Some(7));
        assert_eq!(wait("wait=99999"), Some(MAX_WAIT_SECONDS));
        assert_eq!(wait("wait=-1"), None);
        assert_eq!(wait("return=minimal"), None);
    }

    #[test]
    fn a_file_name_cannot_leave_its_quotes() {
        assert_eq!(attachment("a b.step"), "attachment; filename=\"a b.step\"");
        assert_eq!(
            attachment("ü\";x.step"),
            "attachment; filename=\"___x.step\"; filename*=UTF-8''%C3%BC%22%3Bx.step"
        );
    }
}
