# A made-up spectrum in HEPData's format.
independent_variables:
- header: {name: pT, units: GeV}
  values:
  - {low: 20, high: 50}
  - {low: 50, high: 100}
  - {low: 100, high: .inf}
dependent_variables:
- header: {name: sigma, units: pb}
  qualifiers:
  - {name: SQRT(S), units: GeV, value: 13000}
  values:
  - value: 120
    errors:
    - {symerror: 3, label: stat}
    - {symerror: 2.5%, label: lumi}
    - {asymerror: {plus: -4, minus: 6}, label: jet scale}
  - value: 40
    errors:
    - {symerror: 2, label: stat}
    - {symerror: 2.5%, label: lumi}
    - {asymerror: {plus: 1.5, minus: -1}, label: jet scale}
  - value: 8
    errors:
    - {symerror: 0.8, label: stat}
    - {symerror: 2.5%, label: lumi}
    - {asymerror: {plus: 12%, minus: -8%}, label: jet scale}
