independent_variables: []
dependent_variables:
- header: {name: y}
  values:
  - {value: 1}
- header: {name: z}
  values: []
