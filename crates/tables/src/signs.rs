//! Whether a file's downward shifts carry their signs.

use crate::decimal::Amount;
use crate::settings::Down;

pub const SIGN_HELP: &str = "pass `--down magnitude` if the minus signs were left out, or \
                             `--down signed` if the result really rises both ways";

/// Gathers the evidence, pair by pair.
#[derive(Debug)]
pub struct SignEvidence<Place> {
    rule: Option<Down>,
    signed: usize,
    /// The pairs that are both above zero with no sign on the second, and the first of them.
    unsigned: usize,
    first_unsigned: Option<Place>,
    /// The first such pair whose upward shift is 0.
    one_sided: Option<Place>,
    any_negative: bool,
}

impl<Place> SignEvidence<Place> {
    pub fn new(rule: Option<Down>) -> Self {
        Self {
            rule,
            signed: 0,
            unsigned: 0,
            first_unsigned: None,
            one_sided: None,
            any_negative: false,
        }
    }

    /// Notes a pair of written shifts, and gives the downward one with its sign.
    pub fn read(&mut self, up: Amount, down: Amount, place: Place) -> Amount {
        let (rise, fall) = (up.number.value(), down.number.value());
        self.any_negative |= rise < 0.0;
        if down.signed {
            self.signed += usize::from(fall != 0.0);
        } else if fall > 0.0 && rise > 0.0 {
            self.unsigned += 1;
            self.first_unsigned.get_or_insert(place);
        } else if fall > 0.0 && rise == 0.0 {
            self.one_sided.get_or_insert(place);
        }
        if self.rule == Some(Down::Magnitude) && (rise < 0.0) != (fall > 0.0) {
            down.negated()
        } else {
            down
        }
    }

    /// Unless the file or an option settles it: the first pair that could be read either way, and
    /// why. `down` is what the file calls its downward shifts.
    pub fn doubt(self, down: &str) -> Option<(Place, String)> {
        let (signed, unsigned) = (self.signed, self.unsigned);
        let reason = match (signed, unsigned) {
            _ if self.rule.is_some() || signed > unsigned => return None,
            (_, 0) if self.any_negative => return None,
            (_, 0) => format!("no `{down}` has a sign, and here it is above zero"),
            (0, _) => format!("no `{down}` has a sign, and here both shifts are above zero"),
            _ => format!(
                "`{down}` has a sign in only {signed} of {} pairs, and here both shifts are above zero",
                signed + unsigned
            ),
        };
        Some((self.first_unsigned.or(self.one_sided)?, reason))
    }
}
