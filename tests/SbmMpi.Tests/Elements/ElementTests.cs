using MathNet.Numerics;
using SbmMpi.Elements;

namespace SbmMpi.Tests.Elements;

public class ElementTests
{
    [Theory]
    [InlineData(1, 12)]
    [InlineData(2, 12)]
    [InlineData(3, 8)]
    public void SymmetricRulesArePositiveAndExact(int dimension, int highest)
    {
        for (int degree = 0; degree <= highest; degree++)
        {
            Quadrature rule = Quadrature.Symmetric(dimension, degree);
            Assert.All(rule.Weights, weight => Assert.True(weight > 0));
            foreach (
                int[] powers in Lattice
                    .Points(Math.Max(2, dimension), degree)
                    .Where(p => p[(dimension + 1)..].Sum() == 0))
            {
                double exact = powers.Aggregate(1.0, (product, power) => product * SpecialFunctions.Factorial(power))
                    * SpecialFunctions.Factorial(dimension) / SpecialFunctions.Factorial(dimension + degree);
                double sum = rule
                    .Points.Zip(rule.Weights, (point, weight) =>
                        point.Zip(powers, (share, power) => Math.Pow(share, power)).Aggregate(weight, (a, b) => a * b))
                    .Sum();
                Assert.Equal(1, sum / exact, 1e-13);
            }
        }
    }

    [Theory]
    [InlineData(2, 6)]
    [InlineData(3, 4)]
    public void TheBasisIsOrthonormal(int dimension, int degree)
    {
        var element = new Element(dimension, degree);
        Quadrature rule = element.FineRule();
        double[][] values = element.Interpolation(element.Reference.At(rule), degree);
        for (int i = 0; i < element.Modes; i++)
        {
            for (int j = 0; j <= i; j++)
                Assert.Equal(
                    i == j ? 1 : 0, values.Zip(rule.Weights, (at, weight) => weight * at[i] * at[j]).Sum(), 1e-13);
        }
    }
}
