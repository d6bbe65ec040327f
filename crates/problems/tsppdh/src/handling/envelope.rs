//! The lower envelope of lines that come ever steeper, asked at points that only move on. Each line
//! enters and leaves once (Wagelmans, van Hoesel and Kolen 1992, doi:10.1287/opre.40.1.S145).

use super::sums::End;

/// A least handling, and the position of the reshuffle at the other end of its last stretch.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Least {
    pub(crate) cost: f64,
    pub(crate) other: usize,
}

/// Were its two numbers side by side, they would be loaded as one, which stalls after a store.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Line {
    height: f64,
    position: usize,
    fall: f64,
}

#[derive(Clone)]
pub(crate) struct Envelope {
    /// Those from `first` and before `end` can still be lowest.
    lines: Vec<Line>,
    first: usize,
    end: usize,
}

impl Envelope {
    pub(crate) fn new(customers: usize) -> Self {
        Self { lines: vec![Line::default(); customers + 1], first: 0, end: 0 }
    }

    pub(crate) fn clear(&mut self) {
        (self.first, self.end) = (0, 0);
    }

    /// Offers a reshuffle that is reached at `cost`. Its factor is no less than any before.
    #[inline]
    pub(crate) fn add(&mut self, end: End, cost: f64, position: usize) {
        let new = Line { height: cost + end.own, position, fall: end.factor };
        while let [.., older, last] = self.lines[self.first..self.end] {
            if (new.height - last.height) * (last.fall - older.fall)
                > (last.height - older.height) * (new.fall - last.fall)
            {
                break;
            }
            self.end -= 1;
        }
        // Further back, a higher line of the same slope does no harm, and leaves with the next.
        if let [only] = self.lines[self.first..self.end]
            && only.fall == new.fall
        {
            if only.height <= new.height {
                return;
            }
            self.end -= 1;
        }
        self.lines[self.end] = new;
        self.end += 1;
    }

    /// The cheapest stretch from an offered reshuffle to this one, whose factor is no less than any before.
    #[inline]
    pub(crate) fn least(&mut self, end: End) -> Least {
        let height = |line: &Line| line.height - line.fall * end.factor;
        let mut lowest = height(&self.lines[self.first]);
        while self.first + 1 < self.end && height(&self.lines[self.first + 1]) <= lowest {
            self.first += 1;
            lowest = height(&self.lines[self.first]);
        }
        Least { cost: lowest + end.own, other: self.lines[self.first].position }
    }
}
