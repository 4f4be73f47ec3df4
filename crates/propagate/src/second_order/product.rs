//! The one matrix product.

/// The dot product of each row of `left` with each row of `right`, row by row: `left × rightᵀ`.
pub fn rows_by_rows(left: &[f64], right: &[f64], width: usize) -> Vec<f64> {
    product(left, right, width, true)
}

/// `left × right`, where `left` has `width` columns.
pub fn rows_by_columns(left: &[f64], right: &[f64], width: usize) -> Vec<f64> {
    product(left, right, width, false)
}

fn product(left: &[f64], right: &[f64], width: usize, is_transposed: bool) -> Vec<f64> {
    let (rows, columns) = (left.len() / width, right.len() / width);
    let mut product = vec![0.0; rows * columns];
    let (across, down) = (width as isize, columns as isize);
    let (next_row, next_column) = if is_transposed {
        (1, across)
    } else {
        (down, 1)
    };
    // SAFETY: the sizes come from the slices' lengths, so every stride stays within its slice,
    // and the product is a buffer of its own.
    unsafe {
        let (a, b, c) = (left.as_ptr(), right.as_ptr(), product.as_mut_ptr());
        matrixmultiply::dgemm(
            rows,
            width,
            columns,
            1.0,
            a,
            across,
            1,
            b,
            next_row,
            next_column,
            0.0,
            c,
            down,
            1,
        );
    }
    product
}
