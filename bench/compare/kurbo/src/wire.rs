//! The protocol and the timing of ../wire.hpp.

use std::hint::black_box;
use std::io::{self, Read, Write};
use std::time::Instant;

use kurbo::{BezPath, Vec2};

pub struct Request {
    pub tolerance: f64,
    pub closed: bool,
    pub points: Vec<Vec2>,
}

fn read_numbers() -> io::Result<Vec<f64>> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    let number = |chunk: &[u8]| f64::from_ne_bytes(chunk.try_into().expect("a chunk has 8 bytes"));
    Ok(bytes.chunks_exact(8).map(number).collect())
}

pub fn read_request() -> io::Result<Request> {
    let numbers = read_numbers()?;
    let [tolerance, closed, _effort, _fewest, _threads, rows, columns, ref values @ ..] = numbers[..] else {
        return Err(io::Error::other("the input ends early"));
    };
    if columns != 2.0 || rows < 4.0 || values.len() != 2 * rows as usize {
        return Err(io::Error::other("expected at least 4 points in the plane"));
    }
    let points = values.chunks(2).map(|xy| Vec2::new(xy[0], xy[1])).collect();
    Ok(Request { tolerance, closed: closed != 0.0, points })
}

/// The best time of several runs: as many as fit in a fifth of a second, and three unless they are very slow.
pub fn time<T>(run: impl Fn() -> T) -> (f64, T) {
    let once = || {
        let start = Instant::now();
        let result = black_box(run());
        (start.elapsed().as_secs_f64(), result)
    };
    let (first, result) = once();
    let more = if first > 2.0 { 0 } else { (0.2 / first).clamp(2.0, 200.0) as usize };
    ((0..more).map(|_| once().0).fold(first, f64::min), result)
}

/// The time, then the path as one open cubic spline with triple knots.
pub fn reply(seconds: f64, path: &BezPath) -> io::Result<()> {
    let cubics: Vec<_> = path.segments().map(|segment| segment.to_cubic()).collect();
    let first = cubics.first().ok_or_else(|| io::Error::other("the path is empty"))?.p0;
    let count = cubics.len() as f64;
    let mut numbers = vec![seconds, 3.0, 0.0, 3.0 * count + 5.0, 0.0];
    numbers.extend((0..=cubics.len()).flat_map(|knot| [knot as f64; 3]));
    numbers.extend([count, 3.0 * count + 1.0, 2.0, first.x, first.y]);
    numbers.extend(cubics.iter().flat_map(|c| [c.p1, c.p2, c.p3]).flat_map(|p| [p.x, p.y]));
    let bytes: Vec<u8> = numbers.into_iter().flat_map(f64::to_ne_bytes).collect();
    let mut output = io::stdout();
    output.write_all(&bytes)?;
    output.flush()
}
