//! Compiles the bridge to Open CASCADE, and links the two.

mod installation;

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use installation::Installation;

const BRIDGES: [&str; 4] = [
    "src/ffi.rs",
    "src/boundary_ffi.rs",
    "src/exchange_ffi.rs",
    "src/surfacing_ffi.rs",
];

fn main() -> ExitCode {
    for source in BRIDGES.iter().chain(&["cpp"]) {
        println!("cargo::rerun-if-changed={source}");
    }
    println!("cargo::rerun-if-env-changed=OCCT_ROOT");
    let root = env::var_os("OCCT_ROOT").filter(|root| !root.is_empty());
    let occt = match Installation::find(root.as_ref().map(Path::new)) {
        Ok(found) => found,
        Err(advice) => {
            eprintln!("{advice}");
            return ExitCode::FAILURE;
        }
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    compile(&occt, &out);
    link(&occt, &out);
    ExitCode::SUCCESS
}

fn compile(occt: &Installation, out: &Path) {
    cxx_build::bridges(BRIDGES)
        .file(one_translation_unit(out))
        .flag("-isystem")
        .flag(&occt.headers)
        // 8.0 deprecates the only names that 7.6 has for its collections.
        .define("OCCT_NO_DEPRECATED", None)
        .std("c++17")
        // The time goes into the kernel's own libraries, not into these calls.
        .opt_level(1)
        .compile("alphasim-kernel");
}

/// A file that includes all of `cpp/`, so that the kernel's headers are parsed once for them all.
/// Their private names must therefore differ. What cxx generates cannot share a unit.
fn one_translation_unit(out: &Path) -> PathBuf {
    let mut lines: Vec<String> = fs::read_dir("cpp")
        .expect("the bridge's sources are part of the crate")
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
        .filter(|name| name.ends_with(".cpp"))
        .map(|name| format!("#include \"alphasim-kernel/cpp/{name}\"\n"))
        .collect();
    lines.sort();
    let unit = out.join("all.cpp");
    fs::write(&unit, lines.concat()).expect("OUT_DIR can be written");
    unit
}

/// The metadata is for the program's build script: it sets the program's own rpath, and the
/// benchmarks compile C++ of their own.
fn link(occt: &Installation, out: &Path) {
    if let Some(libraries) = &occt.libraries {
        // An rpath reaches no other crate's tests. Cargo does run them with the search paths that
        // lie in its target folder, so the libraries are searched through a link there.
        let link = out.join("occt");
        let _ = fs::remove_file(&link);
        symlink(libraries, &link).expect("OUT_DIR can be written");
        println!("cargo::rustc-link-search=native={}", link.display());
        println!("cargo::rustc-link-arg=-Wl,-rpath,{}", libraries.display());
        println!("cargo::metadata=libraries={}", libraries.display());
    }
    let toolkits = occt.toolkits();
    for toolkit in &toolkits {
        println!("cargo::rustc-link-lib={toolkit}");
    }
    println!("cargo::metadata=headers={}", occt.headers.display());
    println!("cargo::metadata=toolkits={}", toolkits.join(" "));
}
