independent_variables: []
dependent_variables:
- header: {name: y}
  values:
  - value: 1
    errors:
    - {symerorr: 0.1}
