//! Times Normative beside its peers, checks every answer, and prints the ratios.

mod inputs;
mod jobs;
mod measure;
mod memory;
mod workloads;

use std::path::PathBuf;

use clap::Parser;

use inputs::Inputs;

/// Times Normative beside its peers and prints a Markdown table.
#[derive(Parser)]
struct Args {
    /// The numbers of the jobs to run [default: all]
    jobs: Vec<u8>,
    /// Take the synthetic inputs that this folder has, instead of making them
    #[arg(long, value_name = "DIR")]
    inputs: Option<PathBuf>,
    /// The conformance corpus, for real grammars, models and data; jobs that need it are skipped otherwise
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// The size of the inputs that are made: 1 is about 1 MB of model and 11 MB of data
    #[arg(long, default_value_t = 1.0)]
    scale: f64,
    /// Rounds, in each of which every side runs once; the best time counts
    #[arg(long, default_value_t = 7)]
    rounds: usize,
    /// Leave out the peers
    #[arg(long)]
    alone: bool,
}

fn main() {
    let args = Args::parse();
    let inputs = Inputs::new(args.inputs, args.corpus, args.scale);
    let mut contests = Vec::new();
    for (number, job) in (1..).zip(jobs::ALL) {
        if args.jobs.is_empty() || args.jobs.contains(&number) {
            contests.extend(job(&inputs).into_iter().map(|contest| (number, contest)));
        }
    }
    if args.alone {
        contests
            .iter_mut()
            .for_each(|(_, contest)| contest.peers.clear());
    }
    measure::report(contests, args.rounds.max(1));
}
