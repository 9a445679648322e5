//! The web page. It is a client of the public API like any other, so only its files are served here.
//!
//! `bundle.rs` builds `page/` during the crate's build. Where it cannot, the bundle is empty, and
//! `/` is the basic page, which needs no building.

use std::sync::LazyLock;

use axum::Router;
use axum::http::header::{
    CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, ETAG, IF_NONE_MATCH, REFERRER_POLICY,
    X_CONTENT_TYPE_OPTIONS,
};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use xxhash_rust::xxh3::xxh3_64;

/// Nothing runs or loads but these files, and no text can become markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

const HTML: &str = "text/html; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";
const STYLE: &str = "text/css; charset=utf-8";

const BUNDLE: &str = include_str!(concat!(env!("OUT_DIR"), "/web/main.js"));
const BASIC_PAGE: &str = include_str!("static/basic.html");
const PAGE: &str = match BUNDLE.len() {
    0 => BASIC_PAGE,
    _ => include_str!("static/index.html"),
};

/// Each file's path, media type and content.
const FILES: [(&str, &str, &str); 8] = [
    ("/", HTML, PAGE),
    ("/basic", HTML, BASIC_PAGE),
    ("/web/main.js", SCRIPT, BUNDLE),
    (
        "/web/main.css",
        STYLE,
        include_str!(concat!(env!("OUT_DIR"), "/web/main.css")),
    ),
    ("/web/base.css", STYLE, include_str!("static/base.css")),
    ("/web/basic.css", STYLE, include_str!("static/basic.css")),
    ("/web/basic.js", SCRIPT, include_str!("static/basic.js")),
    (
        "/web/icon.svg",
        "image/svg+xml",
        include_str!("static/icon.svg"),
    ),
];

/// One tag for all the files, which change together.
static VERSION: LazyLock<String> = LazyLock::new(|| {
    let all = FILES.map(|(.., content)| content).concat();
    format!("\"{:x}\"", xxh3_64(all.as_bytes()))
});

pub fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    let add = |router: Router<S>, (path, media_type, content)| {
        let handler = move |request: HeaderMap| async move { reply(&request, media_type, content) };
        router.route(path, get(handler))
    };
    FILES.into_iter().fold(Router::new(), add)
}

fn reply(request: &HeaderMap, media_type: &'static str, content: &'static str) -> Response {
    let headers = [
        (CONTENT_TYPE, media_type),
        (CONTENT_SECURITY_POLICY, POLICY),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (REFERRER_POLICY, "same-origin"),
        (CACHE_CONTROL, "no-cache"),
        (ETAG, VERSION.as_str()),
    ];
    match request.get(IF_NONE_MATCH) {
        Some(known) if known == VERSION.as_str() => {
            (StatusCode::NOT_MODIFIED, headers).into_response()
        }
        _ => (headers, content).into_response(),
    }
}
