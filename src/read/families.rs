//! The named bilinear maps that have given numbers of inputs and outputs.

use fewadds_certificates::Tensor;

/// The longest side of a structured matrix that is guessed. A longer one has too many entries.
const MAX_SIDE: usize = 32;
/// The highest degree of a modulus.
const MAX_DEGREE: usize = 127;

/// The products of polynomials and of structured matrices that have these sizes.
pub(crate) fn families_with(sizes @ [a, b, c]: [usize; 3]) -> Vec<Tensor> {
    let other_side = |kind: char, inner: usize, entries: usize| match kind {
        'g' => entries.is_multiple_of(inner).then_some(entries / inner),
        'k' => (entries == inner * (inner - 1) / 2).then_some(inner),
        _ => (entries == inner * (inner + 1) / 2).then_some(inner),
    };
    let mut names = Vec::from_iter((a + b == c + 1).then(|| format!("poly:{a}x{b}")));
    for (x, y) in "gulsk".chars().flat_map(|x| "gulsk".chars().map(move |y| (x, y))).skip(1) {
        for m in 2..=MAX_SIDE {
            if let Some((n, p)) = other_side(x, m, a).zip(other_side(y, m, b)).filter(|(n, p)| c <= n * p) {
                names.push(format!("structured:{x}{y}:{n}x{m}x{p}"));
            }
        }
    }
    let tensors = names.iter().filter_map(|name| name.parse().ok());
    tensors.map(|tensor| with_outputs(&tensor, c)).filter(|tensor| tensor.sizes() == sizes).collect()
}

/// Whether a product of polynomials over F2 modulo another can have these sizes.
pub(crate) fn fits_binary_field([a, b, c]: [usize; 3]) -> bool {
    a == b && b == c && (2..=MAX_DEGREE).contains(&a)
}

/// `tensor`, or the same structured product with the zeros of C among its outputs, if that makes so many.
pub(crate) fn with_outputs(tensor: &Tensor, outputs: usize) -> Tensor {
    let full = tensor
        .name()
        .filter(|_| tensor.sizes()[2] != outputs)
        .and_then(|name| format!("{name}:full").parse().ok());
    full.filter(|full: &Tensor| full.sizes()[2] == outputs).unwrap_or_else(|| tensor.clone())
}
