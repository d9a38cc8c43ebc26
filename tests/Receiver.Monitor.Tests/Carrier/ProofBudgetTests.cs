using Receiver.Integrity;
using Receiver.Monitor.Carrier;

namespace Receiver.Monitor.Tests;

public sealed class ProofBudgetTests
{
    [Theory]
    [InlineData(Operation.Rnp01, 1e-4, 24)]
    [InlineData(Operation.Lpv200, 1e-4, 24)]
    [InlineData(Operation.Rnp01, 3e-4, 9)]
    public void Three_lanes_and_all_ways_to_a_wrong_proof_add_up_to_no_more_than_the_operation_allows(
        Operation operation, double prior, int affordable)
    {
        RiskBudgets whole = OperationLimits.Of(new() { Operation = operation }).Budgets;
        RiskBudgets lane = OperationLimits.Of(new() { Operation = operation, Base = new(), Carrier = true }).Budgets;
        var budget = new ProofBudget(lane);
        ProofSatellite[] sky = [.. Enumerable.Repeat(new ProofSatellite { Fault = new(prior, 1) }, 24)];
        int count = budget.Affordable(sky);
        sky = sky[..count];

        double hours = whole.ExposureHours + (budget.HoldSeconds / 3600), attempts = 3600 * hours / ProofBudget.AttemptSeconds;
        double wrong = budget.Allowed(sky, 0) + (count * prior * budget.Allowed(sky, 1)), three = 0;
        for (int first = 0; first < count; first++)
        {
            for (int second = 0; second < first; second++)
            {
                wrong += prior * prior * budget.Allowed(sky, (1u << (first % 6)) | (1u << (second % 6)));
                three += second * prior * prior * prior * (1 + (3 * hours));
            }
        }

        Assert.Equal(affordable, count);
        Assert.InRange(((3 * lane.Integrity) + (attempts * wrong) + three) / whole.Integrity, 0.85, 1);
    }
}
