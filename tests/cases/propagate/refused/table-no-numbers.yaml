independent_variables: []
dependent_variables:
- header: {name: y}
  values:
  - {value: '-'}
