//! Numbers entities as they are written.

use std::fmt::{self, Display};
use std::io::Write;

use glam::DVec3;

#[derive(Default)]
pub struct Lines {
    pub text: Vec<u8>,
    /// The highest number so far.
    pub count: u32,
}

#[derive(Clone, Copy, Eq, Hash, PartialEq)]
pub struct Id(pub u32);

/// Part 21 wants a point in every real number.
pub struct Real(pub f64);

/// `.T.` or `.F.`
pub struct Logical(pub bool);

/// `(#1,#2)`.
pub struct List<'a>(pub &'a [Id]);

impl Lines {
    pub fn add(&mut self, entity: impl Display) -> Id {
        self.count += 1;
        // Writing to a `Vec` cannot fail.
        let _ = writeln!(self.text, "#{}={entity};", self.count);
        Id(self.count)
    }

    pub fn add_coordinates(&mut self, kind: &str, vector: DVec3) -> Id {
        let [x, y, z] = vector.to_array().map(Real);
        self.add(format_args!("{kind}('',({x},{y},{z}))"))
    }

    /// Quicker than formatting, which counts where there are millions.
    pub fn push_reference(&mut self, number: u32) {
        self.text.push(b'#');
        let (start, mut rest) = (self.text.len(), number);
        while rest > 0 || self.text.len() == start {
            self.text.push(b'0' + (rest % 10) as u8);
            rest /= 10;
        }
        self.text[start..].reverse();
    }
}

impl Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "#{}", self.0)
    }
}

impl Display for Real {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let shortest = format!("{:?}", self.0 + 0.0);
        let (digits, exponent) = shortest.split_once('e').unzip();
        let digits = digits.unwrap_or(&shortest);
        let digits = digits.strip_suffix(".0").unwrap_or(digits);
        write!(
            out,
            "{digits}{}",
            if digits.contains('.') { "" } else { "." }
        )?;
        exponent.map_or(Ok(()), |exponent| write!(out, "E{exponent}"))
    }
}

impl Display for Logical {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(if self.0 { ".T." } else { ".F." })
    }
}

impl Display for List<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let members: Vec<String> = self.0.iter().map(Id::to_string).collect();
        write!(out, "({})", members.join(","))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn reals_have_a_point() {
        let written = [2.0, -0.0, 0.25, 1e-7, -1.5e20].map(|real| super::Real(real).to_string());
        assert_eq!(written, ["2.", "0.", "0.25", "1.E-7", "-1.5E20"]);
    }
}
