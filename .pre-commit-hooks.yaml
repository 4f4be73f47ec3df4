- id: momex
  name: momex check
  description: Proves or refutes the claims in .mx files
  entry: momex check
  language: rust
  files: \.mx$
