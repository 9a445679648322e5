//! Reference designators of connectors, such as J1 or X12.

use super::names::phrases;

const MOST_DIGITS: usize = 4;
/// A part that is just called P1 or X2 is most often no connector, so these count only for an instance.
const AMBIGUOUS: [&str; 5] = ["p", "x", "pl", "sk", "tb"];

/// The designator in what an instance of `product` is called. Exporters write `J1`, `-X12`, `J1:1`,
/// `J1.1`, `B2B-XH-A:X3` or `J1 (power)`.
pub fn designator<'a>(label: &'a str, product: &str) -> Option<&'a str> {
    let (label, product) = (label.trim(), product.trim());
    let before_and_after = [Some(label), label.rsplit_once(':').map(|(_, last)| last)];
    before_and_after.into_iter().flatten().find_map(|text| {
        let text = text.trim_start_matches(['-', ' ']);
        let (word, rest) = text.split_at(
            text.find(|letter: char| !letter.is_ascii_alphanumeric())
                .unwrap_or(text.len()),
        );
        let (prefix, number) = word.split_at(word.find(|letter: char| letter.is_ascii_digit())?);
        let digits = number
            .strip_suffix(|letter: char| letter.is_ascii_uppercase())
            .unwrap_or(number);
        let is_known = |known: &str| known.eq_ignore_ascii_case(prefix);
        let is_designator = digits.len() <= MOST_DIGITS
            && digits.bytes().all(|byte| byte.is_ascii_digit())
            && phrases("designators")
                .iter()
                .any(|known| is_known(&known[0]));
        // The instance only repeats its product's name. That must then be the designator and no more.
        let is_plausible = match product.starts_with(word) {
            true => product == word && !AMBIGUOUS.into_iter().any(is_known),
            false => !rest.starts_with('-'),
        };
        (is_designator && is_plausible).then_some(word)
    })
}
