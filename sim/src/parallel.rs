//! Runs independent jobs on every core.

use lvdsgen_flow::Progress;
use std::sync::{Mutex, mpsc};
use std::thread;

/// It leaves its result in what it has borrowed.
pub type Job<'a> = Box<dyn FnOnce(Progress) + Send + 'a>;

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// Starts the jobs in order. `progress` follows the first that has not ended.
pub fn run(jobs: Vec<Job>, progress: Progress) {
    let (mut ended, (sender, news)) = (vec![false; jobs.len()], mpsc::channel());
    let queue = &Mutex::new(jobs.into_iter().enumerate());
    thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, cores()) {
            scope.spawn(move || {
                for (index, job) in std::iter::from_fn(|| queue.lock().ok()?.next()) {
                    job(&|what, done| _ = sender.send((index, Some((what.to_owned(), done)))));
                    sender.send((index, None)).ok();
                }
            });
        }
        for (index, step) in news {
            match step {
                None => ended[index] = true,
                Some((what, done)) if !ended[..index].contains(&false) => progress(&what, done),
                Some(_) => {}
            }
        }
    });
}

/// What `job` gives for each item, in their order.
pub fn map<T: Sync, R: Send>(items: &[T], progress: Progress, job: impl Fn(&T, Progress) -> R + Sync) -> Vec<R> {
    let (mut results, job) = (Vec::from_iter(items.iter().map(|_| None)), &job);
    let jobs = items.iter().zip(&mut results);
    run(
        jobs.map(|(item, result)| Box::new(move |progress: Progress| *result = Some(job(item, progress))) as Job)
            .collect(),
        progress,
    );
    results.into_iter().flatten().collect()
}
