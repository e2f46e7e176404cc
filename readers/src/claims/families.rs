//! The named bilinear maps that have given numbers of inputs and outputs.

use fewadds_certificates::Tensor;

/// The longest side of a structured matrix that is guessed. A longer one has too many entries.
const MAX_SIDE: usize = 32;
/// The highest degree of a modulus.
const MAX_DEGREE: usize = 127;

/// The products of polynomials and of structured matrices, and the filter, that have these sizes.
pub(crate) fn families_with(sizes @ [a, b, c]: [usize; 3]) -> Vec<Tensor> {
    let other_side = |kind: char, inner: usize, entries: usize| match kind {
        'g' => entries.is_multiple_of(inner).then_some(entries / inner),
        'k' => (entries == inner * (inner - 1) / 2).then_some(inner),
        _ => (entries == inner * (inner + 1) / 2).then_some(inner),
    };
    let mut names = Vec::from_iter((a + b == c + 1).then(|| format!("poly:{a}x{b}")));
    for (x, y) in "gulsk"
        .chars()
        .flat_map(|x| "gulsk".chars().map(move |y| (x, y)))
        .skip(1)
    {
        for m in 2..=MAX_SIDE {
            if let Some((n, p)) = other_side(x, m, a)
                .zip(other_side(y, m, b))
                .filter(|(n, p)| c <= n * p)
            {
                names.push(format!("structured:{x}{y}:{n}x{m}x{p}"));
            }
        }
    }
    let tensors = names.iter().filter_map(|name| name.parse().ok());
    let mut tensors: Vec<Tensor> = tensors.map(|tensor| with_outputs(&tensor, c)).collect();
    tensors.retain(|tensor| tensor.sizes() == sizes);
    tensors.extend(filter_with(sizes));
    tensors
}

/// The outputs cₖ = Σ aᵢ·bₖ₊ᵢ of a filter with the taps a, if they have these sizes.
fn filter_with(sizes @ [taps, samples, outputs]: [usize; 3]) -> Option<Tensor> {
    if taps < 2 || outputs < 2 || taps + outputs != samples + 1 {
        return None;
    }
    let terms =
        (0..outputs).flat_map(|output| (0..taps).map(move |tap| ([tap, output + tap, output], 1)));
    Tensor::of_terms(sizes, terms).ok()
}

/// Whether a product of polynomials over F2 modulo another can have these sizes.
pub(crate) fn fits_binary_field([a, b, c]: [usize; 3]) -> bool {
    a == b && b == c && (2..=MAX_DEGREE).contains(&a)
}

/// `tensor`, or the same structured product with the zeros of C among its outputs, if that makes so
/// many.
pub(crate) fn with_outputs(tensor: &Tensor, outputs: usize) -> Tensor {
    if tensor.sizes()[2] == outputs {
        return tensor.clone();
    }
    let full = tensor
        .name()
        .and_then(|name| format!("{name}:full").parse().ok());
    full.filter(|full: &Tensor| full.sizes()[2] == outputs)
        .unwrap_or_else(|| tensor.clone())
}
