#include "dsp/small_matrix.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace chladni {
namespace {

void rotate(double& a, double& b, double cosine, double sine) {
  const double first = a;
  a = cosine * first - sine * b;
  b = sine * first + cosine * b;
}

}  // namespace

Matrix Matrix::identity(std::size_t size) {
  Matrix matrix(size, size);
  for (std::size_t i = 0; i < size; ++i) matrix(i, i) = 1;
  return matrix;
}

void Matrix::add(const Matrix& other, double factor) {
  for (std::size_t i = 0; i < values_.size(); ++i) values_[i] += factor * other.values_[i];
}

void Matrix::add_product(const Matrix& a, const Matrix& b, double factor) {
  for (std::size_t i = 0; i < rows_; ++i) {
    double* sum = values_.data() + i * columns_;
    for (std::size_t k = 0; k < a.columns_; ++k) {
      const double weight = factor * a(i, k);
      const double* row = b.values_.data() + k * columns_;
      for (std::size_t j = 0; j < columns_; ++j) sum[j] += weight * row[j];
    }
  }
}

Matrix Matrix::weighted_gram(const std::vector<double>& weights) const {
  Matrix gram(columns_, columns_);
  // Four rows at a time, for a quarter of the stores.
  for (std::size_t r = 0; r < rows_; r += 4) {
    std::array<const double*, 4> row{};
    std::array<double, 4> weight{};
    for (std::size_t k = 0; k < 4; ++k) {
      row[k] = values_.data() + std::min(r + k, rows_ - 1) * columns_;
      weight[k] = r + k < rows_ ? weights[r + k] : 0;
    }
    for (std::size_t i = 0; i < columns_; ++i) {
      const std::array<double, 4> scale{weight[0] * row[0][i], weight[1] * row[1][i], weight[2] * row[2][i],
                                        weight[3] * row[3][i]};
      double* sum = &gram(i, 0);
      for (std::size_t j = 0; j <= i; ++j) {
        sum[j] +=
            (scale[0] * row[0][j] + scale[1] * row[1][j]) + (scale[2] * row[2][j] + scale[3] * row[3][j]);
      }
    }
  }
  for (std::size_t i = 0; i < columns_; ++i) {
    for (std::size_t j = 0; j < i; ++j) gram(j, i) = gram(i, j);
  }
  return gram;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix product(a.rows(), b.columns());
  product.add_product(a, b);
  return product;
}

Matrix diagonalise(Matrix& matrix) {
  constexpr int kMostSweeps = 30;
  const std::size_t size = matrix.rows();
  double trace = 0;
  for (std::size_t i = 0; i < size; ++i) trace += std::abs(matrix(i, i));
  Matrix vectors = Matrix::identity(size);
  bool rotated = true;
  for (int sweep = 0; sweep < kMostSweeps && std::exchange(rotated, false); ++sweep) {
    for (std::size_t p = 0; p < size; ++p) {
      for (std::size_t q = p + 1; q < size; ++q) {
        if (std::abs(matrix(p, q)) <= 1e-12 * trace) continue;
        rotated = true;
        const double cotangent = (matrix(q, q) - matrix(p, p)) / (2 * matrix(p, q));
        const double tangent =
            std::copysign(1.0, cotangent) / (std::abs(cotangent) + std::hypot(cotangent, 1));
        const double cosine = 1 / std::hypot(tangent, 1);
        const double sine = tangent * cosine;
        for (std::size_t k = 0; k < size; ++k) {
          rotate(matrix(k, p), matrix(k, q), cosine, sine);
          rotate(vectors(k, p), vectors(k, q), cosine, sine);
        }
        for (std::size_t k = 0; k < size; ++k) rotate(matrix(p, k), matrix(q, k), cosine, sine);
      }
    }
  }
  return vectors;
}

std::vector<std::complex<double>> solve(const Matrix& real, const Matrix& imaginary,
                                        const std::vector<std::complex<double>>& right) {
  using Row = std::vector<std::complex<double>>;
  const std::size_t size = right.size();
  std::vector<Row> rows(size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) rows[i].emplace_back(real(i, j), imaginary(i, j));
    rows[i].push_back(right[i]);
  }
  for (std::size_t k = 0; k < size; ++k) {
    for (std::size_t i = k + 1; i < size; ++i) {
      if (std::norm(rows[i][k]) > std::norm(rows[k][k])) std::swap(rows[i], rows[k]);
    }
    for (std::size_t i = 0; i < size; ++i) {
      if (i == k) continue;
      const std::complex<double> factor = rows[i][k] / rows[k][k];
      for (std::size_t j = k; j <= size; ++j) rows[i][j] -= factor * rows[k][j];
    }
  }
  Row solution;
  for (std::size_t i = 0; i < size; ++i) solution.push_back(rows[i][size] / rows[i][i]);
  return solution;
}

Matrix inverse(const Matrix& matrix) {
  const std::size_t size = matrix.rows();
  Matrix result(size, size);
  for (std::size_t column = 0; column < size; ++column) {
    std::vector<std::complex<double>> unit(size);
    unit[column] = 1;
    const std::vector<std::complex<double>> solution = solve(matrix, Matrix(size, size), unit);
    for (std::size_t row = 0; row < size; ++row) result(row, column) = solution[row].real();
  }
  return result;
}

}  // namespace chladni
