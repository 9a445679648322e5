//! Finds Open CASCADE, and says what to do if it is missing or of the wrong version.

use std::fs;
use std::path::{Path, PathBuf};

/// Major and minor.
type Version = (u32, u32);

const OLDEST: Version = (7, 6);
const NEWEST: Version = (8, 0);

/// The linker and the loader search this one unasked.
const SYSTEM: &str = "/usr";
const USUAL_ROOTS: [&str; 3] = [SYSTEM, "/usr/local", "/opt/homebrew"];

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

pub struct Installation {
    pub headers: PathBuf,
    /// `None` for the system's own.
    pub libraries: Option<PathBuf>,
    version: Version,
}

impl Installation {
    /// The one in `root`, or else the first usable one in the usual places.
    pub fn find(root: Option<&Path>) -> Result<Self, String> {
        let roots = root.map_or(USUAL_ROOTS.map(Path::new).to_vec(), |root| vec![root]);
        let mut faults = String::new();
        for root in roots {
            match Self::at(root) {
                Ok(found) => return Ok(found),
                Err(fault) => faults += &format!("    {} {fault}\n", root.display()),
            }
        }
        Err(format!(
            "alphasim needs Open CASCADE {}.{} to {}.{}, but:\n\n{faults}\n\
             On Debian or Ubuntu:\n\n    apt-get install {PACKAGES}\n\n\
             For one elsewhere, set OCCT_ROOT to the folder that holds include/opencascade and lib.",
            OLDEST.0, OLDEST.1, NEWEST.0, NEWEST.1
        ))
    }

    fn at(root: &Path) -> Result<Self, String> {
        if root.is_relative() {
            return Err("is not an absolute path".into());
        }
        let headers = root.join("include/opencascade");
        let lacks = |header| format!("has no include/opencascade/{header}");
        let version = version(&headers).ok_or_else(|| lacks(HEADERS[0]))?;
        if !(OLDEST..=NEWEST).contains(&version) {
            return Err(format!("has version {}.{}", version.0, version.1));
        }
        if let Some(header) = HEADERS.iter().find(|name| !headers.join(name).exists()) {
            return Err(lacks(header));
        }
        let libraries = (root != Path::new(SYSTEM)).then(|| libraries(root));
        Ok(Self {
            headers,
            libraries: libraries.transpose()?,
            version,
        })
    }

    pub fn toolkits(&self) -> Vec<&'static str> {
        let exchange: &[&str] = if self.version >= (7, 8) {
            &["TKDESTEP", "TKDEIGES"]
        } else {
            &["TKSTEP", "TKSTEPBase", "TKSTEPAttr", "TKXDESTEP", "TKIGES"]
        };
        [&TOOLKITS, exchange].concat()
    }
}

fn libraries(root: &Path) -> Result<PathBuf, String> {
    let kernel = format!("libTKernel.{}", std::env::consts::DLL_EXTENSION);
    ["lib", "lib64"]
        .map(|name| root.join(name))
        .into_iter()
        .find(|folder| folder.join(&kernel).exists())
        .ok_or_else(|| format!("has no lib/{kernel}"))
}

fn version(headers: &Path) -> Option<Version> {
    let header = fs::read_to_string(headers.join(HEADERS[0])).ok()?;
    let number = |name: &str| {
        header
            .lines()
            .find_map(|line| line.strip_prefix("#define ")?.strip_prefix(name))
            .and_then(|value| value.trim().parse().ok())
    };
    number("OCC_VERSION_MAJOR").zip(number("OCC_VERSION_MINOR"))
}
