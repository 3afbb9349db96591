# What scripts/lint asks of JavaScript. The scripts of a page share one scope, and name what they take and give in
# comments `global` and `exported`.
root: true
extends: eslint:recommended
env: { browser: true, es6: true }
parserOptions: { ecmaVersion: 2019 }
rules:
  eqeqeq: error
  max-len: [error, 120]
  max-lines-per-function: [error, 70]
  no-shadow: error
  no-var: error
  prefer-const: error
  semi: error
  strict: [error, global]
