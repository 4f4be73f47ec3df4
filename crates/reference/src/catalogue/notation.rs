//! The letters and the words with which a family is introduced.

use momex_catalogue::Entry;

pub(super) struct Notation {
    /// With a symbol for each parameter.
    pub written: String,
    /// What the parameters mean, and where the distribution is met.
    pub introduction: String,
    /// The highest central moment on the page. Higher ones are too long to follow by hand.
    pub shown: u32,
    /// The highest order of its table.
    pub tabulated: u32,
}

/// The families that measurements use most: each as it is written, the order shown, and its introduction.
const COMMON: [(&str, u32, &str); 14] = [
    (
        "uniform(centre=c, half_width=h)",
        8,
        "Every value within $`h`$ of the centre $`c`$ is equally likely. The paper's §4 uses it where only the limits of an input are known.",
    ),
    (
        "triangular(mode=c, minus=m, plus=p)",
        8,
        "The density peaks at $`c`$, and falls in a straight line to zero at $`c - m`$ and at $`c + p`$. In the paper's §4, $`m`$ and $`p`$ are $`\\Delta x_-`$ and $`\\Delta x_+`$; the symmetric triangle has $`m = p`$. [The triangle's shape](triangle-shape.md) takes its standardised moments further.",
    ),
    (
        "normal(mean=mu, sd=sigma)",
        8,
        "The Gaussian, with location $`\\mu`$ and scale $`\\sigma`$. That these are its mean and sd is among the results.",
    ),
    (
        "trapezoidal(lower=c - h - m, top_lower=c - h, top_upper=c + h, upper=c + h + p)",
        2,
        "The density is flat within $`h`$ of $`c`$, and falls in a straight line to zero over a further $`m`$ below and $`p`$ above.",
    ),
    (
        "curvilinear_trapezoid(centre=c, half_width=h, inexactness=d)",
        6,
        "A uniform distribution about $`c`$ whose half-width is itself uniform within $`d`$ of $`h`$. It describes limits that are not known exactly.",
    ),
    (
        "arcsine(centre=c, half_width=h)",
        8,
        "The value, at a random moment, of a sinusoid of amplitude $`h`$ about $`c`$.",
    ),
    (
        "student_t(dof=nu, location=c, scale=s)",
        6,
        "It has $`\\nu`$ degrees of freedom, centre $`c`$ and scale $`s`$, and describes the mean of a few readings. Its tails fall as a power, so only its lower moments exist.",
    ),
    (
        "exponential(rate=lambda)",
        6,
        "The wait for an event that comes at the constant rate $`\\lambda`$.",
    ),
    (
        "gamma(shape=k, scale=theta)",
        6,
        "It has shape $`k`$ and scale $`\\theta`$. For whole $`k`$ it is the sum of that many exponentials.",
    ),
    (
        "chi_squared(dof=nu)",
        6,
        "The sum of the squares of $`\\nu`$ standard normals. The parabola of the paper's §7 is the case $`\\nu = 1`$, scaled.",
    ),
    (
        "beta(alpha=a, beta=b)",
        4,
        "A fraction between 0 and 1, such as an efficiency, with the shapes $`a`$ and $`b`$.",
    ),
    (
        "laplace(location=c, scale=s)",
        8,
        "An exponential of scale $`s`$ on each side of $`c`$.",
    ),
    (
        "lognormal(log_mean=mu, log_sd=sigma)",
        4,
        "Its logarithm is normal, with mean $`\\mu`$ and sd $`\\sigma`$.",
    ),
    (
        "split_normal(mode=c, minus=m, plus=p)",
        4,
        "Two half-Gaussians that meet at $`c`$ with no step, of width $`m`$ below and $`p`$ above.",
    ),
];

/// The usual letter for a parameter, where that is not its initial.
const LETTERS: [(&str, &str); 24] = [
    ("location", "mu"),
    ("centre", "c"),
    ("mode", "c"),
    ("mean", "mu"),
    ("log_mean", "mu"),
    ("log_sd", "sigma"),
    ("shape", "k"),
    ("rate", "lambda"),
    ("lower", "a"),
    ("upper", "b"),
    ("dof", "nu"),
    ("dof1", "m"),
    ("dof2", "n"),
    ("mean1", "a"),
    ("mean2", "b"),
    ("noncentrality", "lambda"),
    ("trials", "n"),
    ("population", "N"),
    ("successes", "r"),
    ("draws", "n"),
    ("levels", "n"),
    ("ranks", "n"),
    ("order", "p"),
    ("exponent", "s"),
];
/// For a parameter whose own letter is taken, or would be misread.
const SPARE: [&str; 8] = ["q", "w", "b", "a", "h", "g", "v", "y"];

/// The distributions whose tables go to order 8.
pub(super) fn to_order_8() -> Vec<&'static str> {
    let mut all = Vec::from(COMMON.map(|common| common.0));
    all.insert(1, "triangular(centre=c, half_width=h)");
    all.push("piecewise(x: [-1, 0] => 1 + x, [0, h] => 1 - (x/h)^2)");
    all
}

impl Notation {
    pub fn of(entry: &Entry) -> Self {
        let is_own = |common: &&(&str, u32, &str)| common.0.split('(').next() == Some(entry.name);
        match COMMON.iter().find(is_own) {
            Some(&(written, shown, introduction)) => Self {
                written: written.to_owned(),
                introduction: introduction.to_owned(),
                shown,
                tabulated: 8,
            },
            None => Self {
                written: with_letters(entry),
                introduction: Vec::from_iter(entry.remarks()).join(" "),
                shown: 2,
                tabulated: 4,
            },
        }
    }
}

fn with_letters(entry: &Entry) -> String {
    let names = entry
        .forms()
        .first()
        .map_or(&[][..], |form| &form.parameters);
    let is_letter =
        |name: &str| name.len() == 1 || ["alpha", "beta", "gamma", "delta"].contains(&name);
    let mut taken = Vec::from_iter(names.iter().map(String::as_str));
    let mut pairs = Vec::new();
    for name in names {
        let usual = LETTERS
            .iter()
            .find(|entry| entry.0 == name)
            .map(|entry| entry.1);
        let initial = name.get(..1).filter(|initial| !"efilox".contains(initial));
        let free = usual
            .into_iter()
            .chain(initial)
            .chain(SPARE)
            .find(|letter| !taken.contains(letter));
        let letter = free.filter(|_| !is_letter(name)).unwrap_or(name);
        taken.push(letter);
        pairs.push(format!("{name}={letter}"));
    }
    format!("{}({})", entry.name, pairs.join(", "))
}
