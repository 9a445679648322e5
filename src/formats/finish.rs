//! Turns what the kernel wrote into the file that users get.
//!
//! The kernel breaks long names across lines, writes other alphabets raw, and puts the host's user
//! and address into AP203 files. So it is given a token for each name, and this pass puts the
//! names in, takes the host out, and drops the layout's white space.

use std::io::{self, BufRead, Write};

use super::step_string::encode;
use crate::model::Assembly;

const TOKEN: &str = "ALPHASIM_NAME_";

/// The names that tokens stand for.
pub struct Names(Vec<String>);

impl Names {
    /// Swaps every name in the assembly for a token.
    pub fn take_from(assembly: &mut Assembly) -> Self {
        let mut names = Vec::new();
        let mut swap = |name: &mut String| {
            let token = format!("{TOKEN}{}", names.len());
            names.push(std::mem::replace(name, token));
        };
        for product in &mut assembly.products {
            swap(&mut product.name);
            if let crate::model::Content::Instances(instances) = &mut product.content {
                instances
                    .iter_mut()
                    .for_each(|instance| swap(&mut instance.name));
            }
        }
        Self(names)
    }

    fn restore(&self, text: &str) -> String {
        let name = text
            .strip_prefix(TOKEN)
            .and_then(|number| self.0.get(number.parse::<usize>().ok()?));
        name.map_or_else(|| text.into(), |name| encode(name))
    }
}

/// `title` goes into the header as the file's name.
pub fn finish(
    raw: impl BufRead,
    names: &Names,
    title: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut statement = String::new();
    for line in raw.split(b'\n') {
        statement.push_str(String::from_utf8_lossy(&line?).trim());
        // With the names swapped for tokens, no string ends a line with a semicolon.
        if statement.ends_with(';') {
            writeln!(out, "{}", rewritten(&statement, names, title))?;
            statement.clear();
        }
    }
    out.flush()
}

fn rewritten(statement: &str, names: &Names, title: &str) -> String {
    const SYSTEM: &str = concat!("alphasim ", env!("CARGO_PKG_VERSION"));
    let (number, entity) = statement.split_once(" = ").unwrap_or(("", statement));
    match entity.split('(').next().unwrap_or_default() {
        "FILE_DESCRIPTION" => "FILE_DESCRIPTION(('Simplified model'),'2;1');".into(),
        "FILE_NAME" => {
            let now = jiff::Timestamp::now().strftime("%Y-%m-%dT%H:%M:%S");
            format!(
                "FILE_NAME('{}','{now}',(''),(''),'{SYSTEM}','{SYSTEM}','');",
                encode(title)
            )
        }
        "PERSON" => format!("{number}=PERSON('','','',$,$,$);"),
        "ORGANIZATION" => format!("{number}=ORGANIZATION('','','');"),
        _ => {
            let pieces = statement
                .split('\'')
                .enumerate()
                .map(|(index, piece)| match index % 2 {
                    0 => piece.replace(' ', ""),
                    _ => names.restore(piece),
                });
            pieces.collect::<Vec<_>>().join("'")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_go_in_and_the_host_goes_out() {
        let raw = "#7 = PRODUCT('ALPHASIM_NAME_0',\n  'ALPHASIM_NAME_0','a b',(#8));\n#9 = PERSON('IP10.1,root','','root',$,$,$);\n";
        let mut out = Vec::new();
        finish(
            raw.as_bytes(),
            &Names(vec!["');#1=X('".into()]),
            "",
            &mut out,
        )
        .unwrap();
        assert_eq!(
            String::from_utf8(out).unwrap(),
            "#7=PRODUCT(''');#1=X(''',''');#1=X(''','a b',(#8));\n#9=PERSON('','','',$,$,$);\n"
        );
    }
}
