//! Several threads in one tree. They work in shifts of equal effort, each on its own nodes, and
//! only between shifts do they share solutions and nodes. So no step depends on who is faster.

use matheur_core::{Fork, Run, Stop};

use super::frontier::Frontier;
use super::{Brancher, Node, report, step};

/// A shift is as much effort as so many of the first nodes. Shifts grow from the one count to the
/// other, since threads wait less in long ones, and small trees need short ones.
const SHIFT_NODES: (u64, u64) = (16, 256);
/// How many of its best nodes a thread gives up to be dealt anew.
const DEALT_NODES: usize = 512;

struct Member<B: Brancher> {
    brancher: B,
    frontier: Frontier<B::Node>,
}

struct Shift<S> {
    nodes: u64,
    incumbent: Option<(f64, S)>,
}

pub(super) fn search<B: Brancher>(
    brancher: &mut B,
    frontier: Frontier<B::Node>,
    threads: usize,
    node_effort: u64,
    run: &mut Run<B::Solution>,
) -> Result<(), Stop> {
    let frontiers = std::iter::once(frontier).chain((1..threads).map(|_| Frontier::new(threads)));
    let mut team: Vec<Member<B>> =
        frontiers.map(|frontier| Member { brancher: brancher.clone(), frontier }).collect();
    let mut shift_nodes = SHIFT_NODES.0;
    while team.iter().any(|member| !member.frontier.is_empty()) {
        deal(&mut team);
        let shifts = work(&mut team, shift_nodes * node_effort.max(1), run);
        shift_nodes = (shift_nodes + 8).min(SHIFT_NODES.1);
        brancher.merge(team.iter_mut().map(|member| &mut member.brancher).collect());
        let nodes: u64 = shifts.iter().map(|shift| shift.nodes).sum();
        run.count_work(run.work() + nodes);
        for (objective, solution) in shifts.into_iter().filter_map(|shift| shift.incumbent) {
            brancher.note_solution(objective, &solution);
            team.iter_mut().for_each(|member| member.brancher.note_solution(objective, &solution));
            run.offer(objective, solution)?;
        }
        let bound = team.iter().map(|member| member.frontier.bound()).fold(f64::INFINITY, f64::min);
        if bound >= brancher.cutoff() {
            break;
        }
        report(bound, run);
        if run.work_left() == Some(0) {
            run.spend()?;
        }
        run.poll()?;
    }
    report(brancher.upper(), run);
    Ok(())
}

/// Deals the best nodes round, starting with the thread that has the fewest.
fn deal<B: Brancher>(team: &mut [Member<B>]) {
    let mut nodes: Vec<B::Node> =
        team.iter_mut().flat_map(|member| member.frontier.spare(DEALT_NODES)).collect();
    nodes.sort_by(|a, b| a.bound().total_cmp(&b.bound()));
    let mut order: Vec<usize> = (0..team.len()).collect();
    order.sort_by_key(|&place| team[place].frontier.len());
    for (node, &place) in nodes.into_iter().zip(order.iter().cycle()) {
        team[place].frontier.receive(node);
    }
}

fn work<B: Brancher>(
    team: &mut [Member<B>],
    effort: u64,
    run: &Run<B::Solution>,
) -> Vec<Shift<B::Solution>> {
    let mut busy: Vec<_> = team.iter_mut().filter(|member| !member.frontier.is_empty()).collect();
    let (fork, work_left, count) = (run.fork(), run.work_left(), busy.len() as u64);
    let share = |place: u64| work_left.map(|left| left / count + u64::from(place < left % count));
    let Some((first, others)) = busy.split_first_mut() else { return Vec::new() };
    std::thread::scope(|scope| {
        let threads: Vec<_> = (others.iter_mut().zip((1..).map(share)))
            .map(|(member, nodes)| scope.spawn(move || member.shift(fork, effort, nodes)))
            .collect();
        let own = first.shift(fork, effort, share(0));
        let joined = threads.into_iter().map(|thread| thread.join());
        let shifts = joined.map(|it| it.unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        std::iter::once(own).chain(shifts).collect()
    })
}

impl<B: Brancher> Member<B> {
    /// A limit that ends the shift is met again by the run itself.
    fn shift(&mut self, fork: Fork, effort: u64, nodes: Option<u64>) -> Shift<B::Solution> {
        let (mut run, end) = (fork.start(nodes), self.brancher.effort() + effort);
        while !self.frontier.is_empty()
            && self.brancher.effort() < end
            && step(&mut self.brancher, &mut self.frontier, &mut run).is_ok()
        {}
        Shift { nodes: run.work(), incumbent: run.take_incumbent() }
    }
}
