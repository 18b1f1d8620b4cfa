//! Dates for refusals. A calendar library would add more to the wasm than these few lines.

use cosmwasm_std::Timestamp;
use cw_utils::Expiration;

/// A time in RFC 3339, or a block.
pub fn describe_expiration(moment: Expiration) -> String {
    match moment {
        Expiration::AtTime(time) => rfc3339(time),
        Expiration::AtHeight(height) => format!("block {height}"),
        Expiration::Never {} => "no time".to_owned(),
    }
}

/// Rounds up to the second, so that what is promised for a time has happened by then.
fn rfc3339(time: Timestamp) -> String {
    let seconds = time.nanos().div_ceil(1_000_000_000);
    let (mut days, second) = (seconds / 86_400, seconds % 86_400);
    // A timestamp ends in the year 2554, which bounds this loop.
    let mut year = 1970;
    while days >= 365 + leap_day(year) {
        days -= 365 + leap_day(year);
        year += 1;
    }
    let mut month = 1;
    for length in [31, 28 + leap_day(year), 31, 30, 31, 30, 31, 31, 30, 31, 30] {
        if days < length {
            break;
        }
        days -= length;
        month += 1;
    }
    let (day, hour, minute, second) = (days + 1, second / 3_600, second / 60 % 60, second % 60);
    format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z")
}

fn leap_day(year: u64) -> u64 {
    u64::from(year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_calendar_library() {
        for seconds in (0..u64::MAX / 1_000_000_000).step_by(1_000_003) {
            let expected = jiff::Timestamp::from_second(seconds as i64).unwrap().to_string();
            assert_eq!(rfc3339(Timestamp::from_seconds(seconds)), expected);
        }
    }

    #[test]
    fn rounds_up() {
        assert_eq!(rfc3339(Timestamp::from_nanos(1)), "1970-01-01T00:00:01Z");
        assert_eq!(rfc3339(Timestamp::from_nanos(u64::MAX)), "2554-07-21T23:34:34Z");
    }
}
