use tempfile::TempDir;

use super::*;
use crate::{config::tests::with, job::tests::job};

fn open(folder: &TempDir, flags: &[&str]) -> Book {
    let config = with(&[&["--max-wait-ms=0"], flags].concat());
    Book::load(config.into(), Journal::open(folder.path()).unwrap()).unwrap()
}

fn verdict(book: &mut Book, job: Job) -> String {
    book.accept(job).map_or_else(|problem| problem.complaint.code, |is_new| is_new.to_string())
}

fn offence(job: &Job, offence: Offence) -> Report {
    Report { offences: vec![(job.key(), offence)], ..Report::default() }
}

#[test]
fn a_restart_keeps_the_order_and_leaves_what_is_in_flight_with_its_payer() {
    let folder = TempDir::new().unwrap();
    let mut book = open(&folder, &[]);
    for job in [job("b", 0, 0), job("c", 0, 0), job("a", 0, 0), job("b", 0, 1)] {
        book.accept(job).unwrap();
    }
    let (payer, bytes, ids) = ("gone".to_owned(), [1].into(), vec!["b0".to_owned()]);
    let flight =
        Flight { payer, bytes, sequence: 3, gas_limit: 9, first_block: 1, last_block: 5, ids };
    book.launch(flight.clone()).unwrap();
    drop(book);

    let mut book = open(&folder, &[]);
    book.release("gone");
    let ended = vec![(job("b", 0, 0).into(), Own::Unavailable.because("").into())];
    assert!(book.record(&Report { ended, ..Report::default() }, None).is_err());
    assert_eq!(book.flight("gone").unwrap().0, flight);
    assert_eq!(
        Vec::from_iter(book.take("p", u64::MAX).unwrap().iter().map(|it| &it.id)),
        ["c0", "a0"]
    );
}

#[test]
fn each_cap_has_its_code() {
    let folder = TempDir::new().unwrap();
    let mut book = open(&folder, &["--max-queue=4", "--max-key-pending=2", "--max-key-gas=500000"]);
    for (job, expected) in [
        (job("a", 0, 0), "true"),
        (job("a", 0, 0), "false"),
        (Job { id: "other".into(), ..job("a", 0, 0) }, "nonce_pending"),
        (Job { gas: 300_001, ..job("a", 0, 1) }, "too_many_pending"),
        (job("a", 0, 1), "true"),
        (Job { gas: 1, ..job("a", 0, 2) }, "too_many_pending"),
        (job("a", 1, 0), "true"),
        (job("b", 0, 0), "true"),
        (job("c", 0, 0), "queue_full"),
        (Job { is_urgent: true, ..job("c", 0, 0) }, "true"),
    ] {
        assert_eq!(verdict(&mut book, job), expected);
    }
}

#[test]
fn gifts_stop_at_each_budget_also_after_a_restart() {
    let (folder, flags) =
        (TempDir::new().unwrap(), ["--free-gas=600000", "--free-gas-per-account=400000"]);
    for (account, nonce, expected) in [
        ("a", 0, "true"),
        ("a", 1, "true"),
        ("a", 2, "budget_used"),
        ("b", 0, "true"),
        ("c", 0, "budget_used"),
    ] {
        let free = Job { is_free: true, ..job(account, 0, nonce) };
        assert_eq!(verdict(&mut open(&folder, &flags), free), expected);
    }
}

#[test]
fn losses_pause_it_until_they_are_made_good_and_earlier_gains_are_no_credit() {
    let (folder, flags) = (TempDir::new().unwrap(), ["--max-loss-gas=1000"]);
    let mut book = open(&folder, &flags);
    book.accept(job("a", 0, 0)).unwrap();
    for (spent, earned) in [(0, 9_000), (1_500, 400)] {
        book.conclude("p", &Report { spent, earned, ..Report::default() }).unwrap();
    }
    drop(book);
    let mut book = open(&folder, &flags);
    assert_eq!(
        (verdict(&mut book, job("b", 0, 0)), book.take("p", u64::MAX).unwrap().len()),
        ("paused".into(), 0)
    );
    book.conclude("p", &Report { earned: 200, ..Report::default() }).unwrap();
    assert_eq!(book.take("p", u64::MAX).unwrap().len(), 1);
}

#[test]
fn a_struck_key_is_held_and_at_its_third_strike_loses_its_pending_requests() {
    let folder = TempDir::new().unwrap();
    let (mut book, bad) = (open(&folder, &[]), job("a", 1, 0));
    book.conclude("p", &offence(&bad, Offence::RanElsewhere)).unwrap();
    assert_eq!(verdict(&mut book, bad.clone()), "true");
    book.conclude("p", &offence(&bad, Offence::RanElsewhere)).unwrap();
    assert!(book.take_hopeless("watch", |_, _| None).is_empty());
    book.require_room(&Job { payer: Some("p".into()), ..job("a", 1, 1) }).unwrap();
    drop(book);

    let mut book = open(&folder, &[]);
    assert_eq!(verdict(&mut book, job("a", 1, 1)), "backed_off");
    assert_eq!(verdict(&mut book, job("a", 0, 0)), "true");
    assert_eq!(book.take("p", u64::MAX).unwrap().len(), 1);
    book.conclude("p", &offence(&bad, Offence::Refused)).unwrap();
    let [(job, problem)] = &book.take_hopeless("watch", |_, _| None)[..] else { panic!() };
    assert!(job.id == bad.id && problem.is(Own::BackedOff));
}

#[test]
fn only_old_statuses_are_forgotten() {
    for (keep, is_kept) in [("--keep-seconds=0", false), ("--keep-seconds=900", true)] {
        let folder = TempDir::new().unwrap();
        let mut book = open(&folder, &[keep]);
        book.accept(job("a", 0, 0)).unwrap();
        book.accept(job("b", 0, 0)).unwrap();
        let ended = vec![(job("a", 0, 0).into(), Own::FeeTooLow.because("").into())];
        book.conclude("p", &Report { ended, ..Report::default() }).unwrap();
        book.forget().unwrap();
        assert_eq!(["a0", "b0"].map(|id| book.standing(id).unwrap().is_some()), [is_kept, true]);
    }
}
