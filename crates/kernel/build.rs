//! Finds Open CASCADE and compiles the bridge to it.

use std::path::{Path, PathBuf};
use std::{env, fs, process};

const PACKAGES: &str = "libocct-foundation-dev libocct-modeling-data-dev \
libocct-modeling-algorithms-dev libocct-ocaf-dev libocct-data-exchange-dev \
libocct-visualization-dev libtbb-dev";

/// One header from each of the packages.
const HEADERS: [&str; 6] = [
    "Standard_Version.hxx",
    "TopoDS_Shape.hxx",
    "BRepAlgoAPI_Fuse.hxx",
    "TDocStd_Document.hxx",
    "STEPCAFControl_Reader.hxx",
    "Graphic3d_Vec4.hxx",
];

const TOOLKITS: [&str; 18] = [
    "TKernel",
    "TKMath",
    "TKG2d",
    "TKG3d",
    "TKGeomBase",
    "TKBRep",
    "TKGeomAlgo",
    "TKTopAlgo",
    "TKPrim",
    "TKBO",
    "TKBool",
    "TKShHealing",
    "TKOffset",
    "TKMesh",
    "TKCDF",
    "TKLCAF",
    "TKXCAF",
    "TKXSBase",
];

const BRIDGES: &[&str] = &[
    "src/ffi.rs",
    "src/boundary_ffi.rs",
    "src/exchange_ffi.rs",
    "src/surfacing_ffi.rs",
];

fn main() {
    println!("cargo::rerun-if-changed=cpp");
    println!("cargo::rerun-if-env-changed=OCCT_ROOT");
    let root = env::var_os("OCCT_ROOT").map(PathBuf::from);
    let Some(include) = find_headers(root.as_deref()) else {
        eprintln!(
            "Open CASCADE was not found. On Debian or Ubuntu:\n\n    apt-get install {PACKAGES}\n\n\
             Elsewhere, set OCCT_ROOT to the folder that holds include/opencascade and lib."
        );
        process::exit(1);
    };

    let mut sources: Vec<PathBuf> = fs::read_dir("cpp")
        .expect("the bridge's sources are part of the crate")
        .filter_map(|entry| Some(entry.ok()?.path()))
        .filter(|path| path.extension().is_some_and(|ending| ending == "cpp"))
        .collect();
    sources.sort();
    for bridge in BRIDGES {
        println!("cargo::rerun-if-changed={bridge}");
    }
    cxx_build::bridges(BRIDGES)
        .files(sources)
        .flag("-isystem")
        .flag(&include)
        .std("c++17")
        // The time goes into the kernel's own libraries, not into these calls.
        .opt_level(1)
        .compile("alphasim-kernel");

    if let Some(root) = root {
        println!("cargo::rustc-link-search={}", root.join("lib").display());
    }
    let exchange: &[&str] = if version(&include) >= (7, 8) {
        &["TKDESTEP", "TKDEIGES"]
    } else {
        &["TKSTEP", "TKSTEPBase", "TKSTEPAttr", "TKXDESTEP", "TKIGES"]
    };
    let toolkits = [&TOOLKITS, exchange].concat();
    for toolkit in &toolkits {
        println!("cargo::rustc-link-lib={toolkit}");
    }
    // For the benchmark, which compiles a program of its own against the kernel.
    println!("cargo::metadata=headers={}", include.display());
    println!("cargo::metadata=toolkits={}", toolkits.join(" "));
}

fn find_headers(root: Option<&Path>) -> Option<PathBuf> {
    let roots = match root {
        Some(root) => vec![root],
        None => ["/usr", "/usr/local", "/opt/homebrew"]
            .map(Path::new)
            .to_vec(),
    };
    roots
        .iter()
        .map(|root| root.join("include/opencascade"))
        .find(|folder| HEADERS.iter().all(|header| folder.join(header).exists()))
}

fn version(include: &Path) -> (u32, u32) {
    let header = fs::read_to_string(include.join(HEADERS[0])).unwrap_or_default();
    let number = |name: &str| {
        header
            .lines()
            .find_map(|line| line.strip_prefix("#define ")?.strip_prefix(name))
            .and_then(|value| value.trim().parse().ok())
            .unwrap_or(0)
    };
    (number("OCC_VERSION_MAJOR"), number("OCC_VERSION_MINOR"))
}
