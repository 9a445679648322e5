//! Numbers, units and words as people type them.

/// A unit's usual name, and its others.
const UNITS: &[(&str, &[&str])] = &[
    ("mm", &["millimetre", "millimeter"]),
    ("cm", &["centimetre", "centimeter"]),
    ("m", &["metre", "meter"]),
    ("in", &["inch", "inches", "\"", "″", "”", "''", "in."]),
    ("ft", &["foot", "feet", "'", "′", "’", "ft."]),
];

const FRACTIONS: &[(char, &str)] = &[
    ('½', " 1/2"),
    ('¼', " 1/4"),
    ('¾', " 3/4"),
    ('⅛', " 1/8"),
    ('⅜', " 3/8"),
    ('⅝', " 5/8"),
    ('⅞', " 7/8"),
    ('⁄', "/"),
    ('−', "-"),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Misread {
    NoNumber,
    /// As `1,250` is: one and a quarter in Germany, and over a thousand in Britain.
    Ambiguous,
}

/// What is left of a word when its letter case and the marks between its parts play no role.
pub fn word(text: &str) -> String {
    let spelt = text.to_lowercase().replace('α', "alpha");
    spelt.chars().filter(|c| c.is_alphanumeric()).collect()
}

/// The usual name of a unit, if this is another; else the text in lower case.
pub fn unit(text: &str) -> String {
    let text = text.trim().to_lowercase();
    let names = [text.as_str(), text.strip_suffix('s').unwrap_or(&text)];
    let is_it = |others: &[&str]| names.iter().any(|name| others.contains(name));
    let known = UNITS.iter().find(|(_, others)| is_it(others));
    known.map_or(text.clone(), |(usual, _)| (*usual).into())
}

/// A finite number, and the [`unit`] after it, which may be empty.
pub fn quantity(text: &str) -> Result<(f64, String), Misread> {
    let mut text = text.replace(char::is_whitespace, " ");
    for (sign, spelt) in FRACTIONS {
        text = text.replace(*sign, spelt);
    }
    let last_digit = text.rfind(|c: char| c.is_ascii_digit());
    let (digits, rest) = text.split_at(last_digit.ok_or(Misread::NoNumber)? + 1);
    let value = match digits.trim().split_once('/') {
        Some((front, below)) => fraction(front.trim(), below.trim())?,
        None => decimal(digits.trim())?,
    };
    let unit = unit(rest.strip_prefix('.').unwrap_or(rest));
    value
        .is_finite()
        .then_some((value, unit))
        .ok_or(Misread::NoNumber)
}

/// `1/8`, `1 1/2` or `1-1/2`.
fn fraction(front: &str, below: &str) -> Result<f64, Misread> {
    let (sign, front) = front
        .strip_prefix('-')
        .map_or((1.0, front), |rest| (-1.0, rest));
    let (whole, above) = front.rsplit_once([' ', '-']).unwrap_or(("0", front));
    let count = |digits: &str| match digits.trim().parse::<u32>() {
        Ok(count) => Ok(f64::from(count)),
        Err(_) => Err(Misread::NoNumber),
    };
    Ok(sign * (count(whole)? + count(above)? / count(below)?))
}

/// With a decimal point or comma. Thousands may be set apart by the other one, or by blanks.
fn decimal(digits: &str) -> Result<f64, Misread> {
    let is_grouped = |whole: &str, mark: char| {
        let mut groups = whole.trim_start_matches(['-', '+']).split(mark);
        let first = groups.next().unwrap_or_default();
        (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && groups.all(|group| group.len() == 3)
    };
    let (whole, decimals) = digits.rsplit_once(['.', ',']).unwrap_or((digits, ""));
    if !digits.contains(['.', ' ']) && digits.contains(',') && is_grouped(digits, ',') {
        return Err(Misread::Ambiguous);
    }
    let point = &digits[whole.len()..digits.len() - decimals.len()];
    let whole = match whole.chars().find(|c| [' ', '.', ',', '\''].contains(c)) {
        Some(mark) if is_grouped(whole, mark) && !point.starts_with(mark) => {
            whole.replace(mark, "")
        }
        _ => whole.into(),
    };
    let point = if point.is_empty() { "" } else { "." };
    format!("{whole}{point}{decimals}")
        .parse()
        .map_err(|_| Misread::NoNumber)
}
