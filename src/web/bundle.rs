//! The build script's step for the web page: installs its pinned packages, and bundles it.
//!
//! All of that happens in `OUT_DIR`. If it fails the bundle is left empty, and the build goes on.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

const SOURCES: &str = "src/web";
const COPIED: [&str; 4] = ["page", "tsconfig.json", "package.json", "package-lock.json"];
const BUNDLES: [&str; 2] = ["main.js", "main.css"];
/// A copy of the lock file, made once its packages are installed.
const INSTALLED: &str = "node_modules/installed.json";

/// No package's own scripts are run, and a registry that is out of reach is given up soon.
const INSTALL: &str = "npm ci --omit=dev --include=optional --ignore-scripts --no-audit --no-fund \
    --prefer-offline --fetch-retries=1 --fetch-retry-mintimeout=1000 --fetch-timeout=60000";
const BUNDLE: &str = "node node_modules/esbuild/bin/esbuild page/main.tsx page/style/main.css \
    --entry-names=[name] --bundle --minify --format=esm --target=es2022 --outdir=.";

pub fn build() {
    for name in COPIED {
        println!("cargo::rerun-if-changed={SOURCES}/{name}");
    }
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("web");
    fs::create_dir_all(&folder).expect("OUT_DIR can be written");
    if let Err(cause) = bundle(&folder) {
        println!(
            "cargo::warning=the web page will have no 3D view, which needs Node.js 18 and npm: {cause}"
        );
        for name in BUNDLES {
            fs::write(folder.join(name), "").expect("OUT_DIR can be written");
        }
    }
}

fn bundle(folder: &Path) -> io::Result<()> {
    if folder.join("page").exists() {
        fs::remove_dir_all(folder.join("page"))?;
    }
    for name in COPIED {
        copy(&Path::new(SOURCES).join(name), &folder.join(name))?;
    }
    let lock = fs::read(folder.join("package-lock.json"))?;
    if fs::read(folder.join(INSTALLED)).ok().as_ref() != Some(&lock) {
        run(INSTALL, folder)?;
        fs::write(folder.join(INSTALLED), lock)?;
    }
    run(BUNDLE, folder)
}

fn copy(from: &Path, to: &Path) -> io::Result<()> {
    if !from.is_dir() {
        // Unlike a copy, this can be written again even if the sources are read-only.
        return fs::write(to, fs::read(from)?);
    }
    fs::create_dir(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let name = entry?.file_name();
        copy(&from.join(&name), &to.join(&name))
    })
}

fn run(line: &str, folder: &Path) -> io::Result<()> {
    let mut words = line.split(' ');
    let program = words.next().unwrap_or_default();
    let output = Command::new(program)
        .args(words)
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()
        .map_err(|error| io::Error::other(format!("cannot run {program}: {error}")))?;
    if output.status.success() {
        return Ok(());
    }
    let said = String::from_utf8_lossy(&output.stderr);
    let first_lines: Vec<&str> = said
        .lines()
        .filter(|line| !line.is_empty())
        .take(4)
        .collect();
    Err(io::Error::other(format!(
        "{program} failed: {}",
        first_lines.join(" ")
    )))
}
