//! Runs the sides of a contest in turn, and prints its rows.

use std::sync::mpsc;
use std::time::Duration;

use cpu_time::ThreadTime;

use crate::memory;

const TIME_LIMIT: Duration = Duration::from_secs(20);
/// A side stops taking part in rounds once it has used this much time.
const TIME_FOR_ROUNDS: Duration = Duration::from_secs(6);

/// Does the job once, panics if the answer is wrong, and says how long the job took.
pub type Side = Box<dyn Fn() -> Duration + Send>;

/// `work` and the freeing of its result are timed. Checking the result is not.
pub fn side<T>(
    work: impl Fn() -> T + Send + 'static,
    is_right: impl Fn(&T) -> bool + Send + 'static,
) -> Side {
    Box::new(move || {
        let start = ThreadTime::now();
        let result = std::hint::black_box(work());
        let working = start.elapsed();
        assert!(memory::uncounted(|| is_right(&result)), "wrong answer");
        let start = ThreadTime::now();
        drop(result);
        working + start.elapsed()
    })
}

#[derive(Clone, Copy)]
pub enum Target {
    TimesAsFast(f64),
    Within(f64),
    /// The peer may not finish, so it runs once, last of all, under a time limit.
    Report,
}

pub struct Contest {
    pub name: &'static str,
    pub input_size: usize,
    pub ours: Side,
    pub peers: Vec<(&'static str, Target, Side)>,
}

pub fn report(contests: Vec<(u8, Contest)>, rounds: usize) {
    println!(
        "| # | Job | Our time | Our peak, input included | Peer | Peer's time | Peer's peak | Ratio | Target |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    let mut postponed = Vec::new();
    for (
        number,
        Contest {
            name,
            input_size,
            ours,
            peers,
        },
    ) in contests
    {
        let (slow, peers): (Vec<_>, Vec<_>) = peers
            .into_iter()
            .partition(|(_, target, _)| matches!(target, Target::Report));
        let sides: Vec<&Side> = [&ours]
            .into_iter()
            .chain(peers.iter().map(|(.., side)| side))
            .collect();
        let times = best_times(&sides, rounds);
        let peak = |side: &Side| {
            let bytes = (input_size + memory::peak_of(|| _ = side())) as f64;
            format!("{:.1} MB ({:.1}x)", bytes / 1e6, bytes / input_size as f64)
        };
        let ours = format!(
            "| {number} | {name} | {} | {} |",
            shown(times[0]),
            peak(&ours)
        );
        if peers.is_empty() {
            println!("{ours} | | | | |");
        }
        for ((peer, target, side), &time) in peers.iter().zip(&times[1..]) {
            println!(
                "{ours} {peer} | {} | {} | {} |",
                shown(time),
                peak(side),
                judged(*target, times[0], time)
            );
        }
        postponed.extend(
            slow.into_iter()
                .map(|(peer, _, side)| (format!("{ours} {peer}"), times[0], side)),
        );
    }
    // A thread cannot be stopped, so the smallest inputs go first.
    postponed.sort_by_key(|(_, ours, _)| *ours);
    for (row, ours, side) in postponed {
        match within_limit(side) {
            Some(time) => println!(
                "{row} | {} | | {} |",
                shown(time),
                judged(Target::Report, ours, time)
            ),
            None => println!("{row} | over {} | | | |", shown(TIME_LIMIT)),
        }
    }
}

fn best_times(sides: &[&Side], rounds: usize) -> Vec<Duration> {
    let mut times = vec![Vec::new(); sides.len()];
    for _ in 0..rounds {
        for (side, times) in sides.iter().zip(&mut times) {
            if times.iter().sum::<Duration>() < TIME_FOR_ROUNDS {
                times.push(side());
            }
        }
    }
    times
        .into_iter()
        .filter_map(|times| times.into_iter().min())
        .collect()
}

fn within_limit(side: Side) -> Option<Duration> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(side()));
    match receiver.recv_timeout(TIME_LIMIT) {
        Err(mpsc::RecvTimeoutError::Disconnected) => panic!("the peer failed"),
        finished => finished.ok(),
    }
}

fn shown(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 1.0.. => format!("{seconds:.2} s"),
        seconds @ 0.01.. => format!("{:.1} ms", seconds * 1e3),
        seconds => format!("{:.2} ms", seconds * 1e3),
    }
}

fn judged(target: Target, ours: Duration, peer: Duration) -> String {
    let speed = peer.as_secs_f64() / ours.as_secs_f64();
    let verdict = |met| if met { "met" } else { "**missed**" };
    match target {
        Target::TimesAsFast(wanted) => format!(
            "{speed:.1}x as fast | {wanted}x: {}",
            verdict(speed >= wanted)
        ),
        Target::Within(allowed) => format!(
            "{:.2}x its time | within {allowed}x: {}",
            1.0 / speed,
            verdict(speed * allowed >= 1.0)
        ),
        Target::Report => format!("{speed:.0}x as fast |"),
    }
}
