- id: momex
  name: momex check
  description: Proves or refutes the claims in .mx files
  # Every file is checked, as a commit may change only a model, or a distribution that another file uses.
  entry: sh -c "git ls-files -z '*.mx' | xargs -0 momex check --allow-empty --"
  language: rust
  files: \.mx$
  pass_filenames: false
