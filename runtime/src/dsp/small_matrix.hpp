// The little dense algebra that preparing needs. The runtime ships inside other people's plug-ins, and so
// depends on no library for it.
#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace chladni {

class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns) : rows_(rows), columns_(columns), values_(rows * columns) {}
  static Matrix identity(std::size_t size);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  double& operator()(std::size_t row, std::size_t column) { return values_[row * columns_ + column]; }
  double operator()(std::size_t row, std::size_t column) const { return values_[row * columns_ + column]; }

  void add(const Matrix& other, double factor = 1);
  /// Adds factor * a * b.
  void add_product(const Matrix& a, const Matrix& b, double factor = 1);

  /// The sum over the rows r of weights[r] * r' r.
  [[nodiscard]] Matrix weighted_gram(const std::vector<double>& weights) const;

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<double> values_;
};

Matrix operator*(const Matrix& a, const Matrix& b);

/// Diagonalises a symmetric matrix in place by Jacobi rotations, and returns the eigenvectors as columns.
Matrix diagonalise(Matrix& matrix);

/// Solves (real + j imaginary) x = right by elimination with row exchanges.
std::vector<std::complex<double>> solve(const Matrix& real, const Matrix& imaginary,
                                        const std::vector<std::complex<double>>& right);

Matrix inverse(const Matrix& matrix);

}  // namespace chladni
