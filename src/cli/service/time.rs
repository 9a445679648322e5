//! Lengths of time in flags.

use std::time::Duration;

const UNITS: [(char, u64); 4] = [('s', 1), ('m', 60), ('h', 3600), ('d', 24 * 3600)];
const LONGEST: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

/// The unit is required: `--retention 30` must not erase what is half a minute old.
pub fn with_unit(text: &str) -> Result<Duration, &'static str> {
    UNITS
        .iter()
        .find_map(|&(unit, seconds)| {
            text.strip_suffix(unit)?
                .parse::<u64>()
                .ok()?
                .checked_mul(seconds)
        })
        .map(Duration::from_secs)
        .filter(|time| !time.is_zero() && *time <= LONGEST)
        .ok_or("write a whole number above zero and a unit, as in 90s, 15m, 12h or 30d")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_needs_its_unit() {
        assert_eq!(with_unit("90s"), Ok(Duration::from_secs(90)));
        assert_eq!(with_unit("2d"), Ok(Duration::from_secs(172_800)));
        for text in ["30", "0d", "-1h", "1.5h", "d", "999999999999999999d"] {
            assert!(with_unit(text).is_err(), "{text}");
        }
    }
}
