//! What a POST passes before it costs the node anything: its client's rate, its size and its speed.

use std::{
    collections::HashMap,
    net::{IpAddr, Ipv6Addr},
    sync::{Mutex, PoisonError},
    time::Duration,
};

use axum::{
    extract::Request,
    http::{HeaderMap, header::CONTENT_LENGTH},
};
use http_body_util::{BodyExt, LengthLimitError, Limited};
use serde::de::DeserializeOwned;
use subkey_api::Refusal;

use crate::{
    budget::{Budget, Time, now},
    problem::{Own, Problem},
};

const BODY_TIME: Duration = Duration::from_secs(5);
/// Clients whose use is remembered. Any more share one budget.
const MAX_CLIENTS: usize = 100_000;
/// One subscriber has a whole /64.
const IPV6_NETWORK: u128 = u128::MAX << 64;

pub fn client(request: &Request, is_behind_proxy: bool) -> Option<IpAddr> {
    let forwarded = is_behind_proxy.then(|| last_forwarded(request.headers())).flatten();
    forwarded.or(request.extensions().get().copied()).map(subscriber)
}

pub fn subscriber(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() & IPV6_NETWORK).into(),
        address @ IpAddr::V4(_) => address,
    }
}

/// The proxy writes the last entry, and the client any before it.
fn last_forwarded(headers: &HeaderMap) -> Option<IpAddr> {
    let list = headers.get_all("x-forwarded-for").iter().next_back()?.to_str().ok()?;
    list.rsplit(',').next()?.trim().parse().ok()
}

pub struct Rates {
    budget: Budget,
    used: Mutex<Used>,
}

#[derive(Default)]
struct Used {
    whole_at: HashMap<Option<IpAddr>, Time>,
    next_sweep: Time,
}

impl Rates {
    pub fn new(budget: Budget) -> Self {
        Self { budget, used: Mutex::default() }
    }

    pub fn count(&self, client: Option<IpAddr>) -> Result<(), Problem> {
        let (mut used, now) = (self.used.lock().unwrap_or_else(PoisonError::into_inner), now());
        if used.next_sweep < now {
            used.whole_at.retain(|_, whole_at| *whole_at > now);
            used.next_sweep = crate::budget::after(now, BODY_TIME);
        }
        let has_place = used.whole_at.len() < MAX_CLIENTS || used.whole_at.contains_key(&client);
        let whole_at = used.whole_at.entry(client.filter(|_| has_place)).or_default();
        *whole_at = self.budget.try_spend(*whole_at, 1, now).ok_or_else(|| {
            let (count, seconds) = (self.budget.amount, self.budget.period.as_secs());
            Own::RateLimited
                .because(format!("one client can ask this {count} times in {seconds} seconds"))
        })?;
        Ok(())
    }
}

/// The body, and its length.
pub async fn read_json<T: DeserializeOwned>(
    request: Request,
    most: usize,
) -> Result<(T, usize), Problem> {
    let too_large = || Own::TooLarge.because(format!("a body has {most} bytes at most"));
    let stated =
        request.headers().get(CONTENT_LENGTH).and_then(|it| it.to_str().ok()?.parse::<u64>().ok());
    if stated.is_some_and(|stated| stated > most as u64) {
        return Err(too_large());
    }
    let too_slow = |_| {
        Own::TooSlow.because(format!("the body took more than {} seconds", BODY_TIME.as_secs()))
    };
    let body = tokio::time::timeout(BODY_TIME, Limited::new(request.into_body(), most).collect());
    let body = body.await.map_err(too_slow)?.map_err(|error| {
        if error.is::<LengthLimitError>() {
            too_large()
        } else {
            Own::BadRequest.because("the body broke off")
        }
    })?;
    let bytes = body.to_bytes();
    let body = serde_json::from_slice(&bytes).map_err(|error| {
        Own::BadRequest
            .because(format!("the body cannot be read: {}", Refusal::quote(&error.to_string())))
    })?;
    Ok((body, bytes.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn client_of(peer: &str, forwarded: &str, is_behind_proxy: bool) -> String {
        let request = Request::builder().header("x-forwarded-for", forwarded);
        let request = request.extension(peer.parse::<IpAddr>().unwrap()).body(().into()).unwrap();
        client(&request, is_behind_proxy).unwrap().to_string()
    }

    #[test]
    fn a_client_cannot_choose_its_address() {
        assert_eq!(client_of("192.0.2.1", "192.0.2.2", false), "192.0.2.1");
        assert_eq!(client_of("192.0.2.1", "192.0.2.2, 192.0.2.3", true), "192.0.2.3");
        assert_eq!(client_of("2001:db8:1:2:3:4:5:6", "junk", true), "2001:db8:1:2::");
        assert_eq!(client_of("::ffff:192.0.2.1", "", false), "192.0.2.1");
    }

    #[test]
    fn each_client_has_its_own_rate() {
        let rates = Rates::new(Budget::daily(2));
        let passes = [1, 1, 1, 2].map(|last| rates.count(Some([192, 0, 2, last].into())).is_ok());
        assert_eq!(passes, [true, true, false, true]);
    }
}
