//! Files that cannot be read are named, whatever they are called.

use super::files::*;
use crate::tests::support::*;

fn compound_file(stream: &str) -> Vec<u8> {
    let name = stream.encode_utf16().flat_map(u16::to_le_bytes);
    let mark = *b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
    mark.into_iter().chain([0; 1016]).chain(name).collect()
}

#[test]
fn a_native_file_is_named_with_the_advice_to_export_step() {
    let cases: [(&str, Vec<u8>); 13] = [
        ("CATIA V5", b"V5_CFV2\0\0\x01\x02".into()),
        ("SolidWorks", compound_file("swXmlContents")),
        (
            "SolidWorks",
            b"\x9a\x31\x07\xe2\0\0\0\x04\x11\x14\0\x06\0\x08\0\x55".into(),
        ),
        ("NX", b"SPLMSSTR\x06\x01".into()),
        ("NX", compound_file("UG_PART")),
        ("Inventor", compound_file("RSeStorage")),
        ("Creo", b"#UGC:2 PART 1820 800 1 1 15 3400 2018174\n".into()),
        (
            "Parasolid",
            b"**ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz****\n".into(),
        ),
        ("JT", format!("{:80}\0\0", "Version 9.5 JT").into()),
        ("Rhino", b"3D Geometry File Format       70".into()),
        (
            "ACIS",
            b"700 0 1 0\n@8 Modeller @11 ACIS 7.0 NT @24 Mon".into(),
        ),
        ("IFC", b"ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));".into()),
        ("3MF", zip(&[("3D/3dmodel.model", b"<model/>")])),
    ];
    for (system, content) in cases {
        for content in [gzip(&content), content] {
            let error = Input::holding(content).refusal(json!({}));
            let message = error.to_string();
            assert_eq!(error.code(), "native_format", "{system}: {message}");
            assert!(
                message.contains(system) && message.contains("Export it as STEP"),
                "{message}"
            );
        }
    }
}

#[test]
fn what_is_no_model_is_told_apart() {
    let cases: [(&[u8], &str, &str); 7] = [
        (b" \r\n", "empty_file", "empty"),
        (b"solid cube", "not_step", "not a STEP"),
        (
            b"v is for victory\nf is for fun\n",
            "not_step",
            "not a STEP",
        ),
        (&[0; 84 + 50], "empty_file", "empty"),
        (
            b"<!DOCTYPE html><title>Sign in</title>",
            "not_step",
            "web page",
        ),
        (b"7z\xbc\xaf\x27\x1c\0\x04", "not_step", "7-Zip"),
        (b"ISO-10303-21;\nHEADER;\n", "truncated_file", "cut off"),
    ];
    for (content, code, cause) in cases {
        let error = Input::holding(content).refusal(json!({}));
        assert_eq!(error.code(), code, "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_binary_stl_may_begin_like_anything_else() {
    for header in ["solid brick", "V5_CFV2", "ISO-10303-21;", "PK\x03\x04", ""] {
        let result =
            Input::holding(binary_stl(header, &brick([1.0, 2.0, 3.0]))).simplify(json!({}));
        assert_near(result.volume("in"), 6.0, 1e-6);
    }
}

#[test]
fn input_settings_that_a_file_has_no_use_for_give_warnings() {
    let result = simplify(
        &block("cube", [1.0; 3]),
        json!({"input": {"root": "a.stp", "unit": "m"}}),
    );
    assert_eq!(result.warnings(), [("input_ignored", ""); 2]);
    assert_near(result.volume("cube"), 1.0, 1e-6);
}
