independent_variables: []
dependent_variables:
- header: {name: y}
  values:
  - {value: 1
  - {value: 2}
