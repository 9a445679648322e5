//! Bundles the web page, and tells the program and the benchmarks where Open CASCADE is.

#[path = "src/web/bundle.rs"]
mod web_page;

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=migrations");
    web_page::build();
    let of_kernel =
        |name: &str| env::var(format!("DEP_ALPHASIM_KERNEL_{name}")).unwrap_or_default();
    // Not set for the system's own, which the loader finds unasked.
    if let Ok(libraries) = env::var("DEP_ALPHASIM_KERNEL_LIBRARIES") {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{libraries}");
        println!("cargo::rustc-env=OCCT_LIBRARIES={libraries}");
    }
    println!("cargo::rustc-env=OCCT_INCLUDE={}", of_kernel("HEADERS"));
    println!("cargo::rustc-env=OCCT_TOOLKITS={}", of_kernel("TOOLKITS"));
}
