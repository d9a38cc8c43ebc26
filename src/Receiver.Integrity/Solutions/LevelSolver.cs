using System.Numerics;
using System.Runtime.CompilerServices;
using Receiver.Integrity.Bounds;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>One vector of terms of the integrity equation: min(ceiling, prior x tail(level - offset)).</summary>
internal struct RiskTerms<TBound>
    where TBound : struct, IErrorBound<TBound>
{
    public Lanes Prior;
    public Lanes Ceiling;

    /// <summary>The mode's allowance plus its nominal bias.</summary>
    public Lanes OffsetMeters;

    /// <summary>The level beyond which the term is too small to matter.</summary>
    public Lanes NegligibleMeters;
    public TBound Error;

    public void SetPrior(Lanes prior, Lanes exposurePrior, RiskBudgets budgets)
    {
        Prior = prior;
        Ceiling = budgets.CapByExposure ? Vector.MinNative(prior, exposurePrior * (1 / budgets.IntegritySamples)) : prior;
    }

    /// <summary>The terms at a level, and how fast they fall with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Risk(Lanes levelMeters, out Lanes density)
    {
        Lanes margin = levelMeters - OffsetMeters;
        Lanes risk = Prior * Error.Tail(Vector.MaxNative(margin, Lanes.Zero), out Lanes tailDensity);

        // Written so that NaN takes the ceiling.
        Lanes belowCeiling = Above(margin, Lanes.Zero) & Above(Ceiling, risk);
        density = (Prior * tailDensity) & belowCeiling;
        return Vector.ConditionalSelect(belowCeiling, risk, Ceiling);
    }
}

/// <summary>Finds the smallest whole millimetre at which the summed risk of all modes meets a budget.</summary>
internal static class LevelSolver
{
    /// <summary>The share of the budget that is set aside for all the terms that are skipped as negligible.</summary>
    private const double NegligibleShare = 1e-5;
    private const double LargestMillimeters = 1e11;

    /// <summary>Newton needs about four. After <see cref="NewtonSteps"/> every other step bisects, which always ends.</summary>
    private const int MaxSteps = 120, NewtonSteps = 6;

    /// <summary>The level in metres, or infinity if none is found. The risk at the returned level was computed and is within budget.</summary>
    public static double Solve<TBound>(Span<RiskTerms<TBound>> terms, int termCount, double budget)
        where TBound : struct, IErrorBound<TBound> => Search(terms, termCount, budget, closeShare: 0);

    /// <summary>
    /// A level near one that was found before, whose risk was computed and is just within budget: that is within half a percent
    /// of the least. Null if a few steps find none.
    /// </summary>
    public static double? Renew<TBound>(Span<RiskTerms<TBound>> terms, double budget, double lastMeters)
        where TBound : struct, IErrorBound<TBound>
    {
        const double LeastShare = 0.9, AimedShare = 0.95;
        double level = lastMeters;
        for (int step = 0; step < NewtonSteps && level > 0.5 * lastMeters && level < 2 * lastMeters; step++)
        {
            Lanes risks = default, densities = default;
            foreach (ref RiskTerms<TBound> term in terms)
            {
                risks += term.Risk(All(level), out Lanes density);
                densities += density;
            }

            double risk = Vector.Sum(risks);
            if (risk <= budget && risk >= LeastShare * budget)
            {
                return level;
            }

            level += Math.Log(risk / (AimedShare * budget)) * risk / Vector.Sum(densities);
        }

        return null;
    }

    /// <summary>Nearly that level, a step or two sooner. It is for planning, and bounds nothing.</summary>
    public static double Estimate(Span<RiskTerms<GaussianBound>> terms, double budget) => Search(terms, termCount: 1, budget, closeShare: 0.01);

    private static double Search<TBound>(Span<RiskTerms<TBound>> terms, int termCount, double budget, double closeShare)
        where TBound : struct, IErrorBound<TBound>
    {
        double level = Math.Ceiling(1000 * Survey(terms, termCount, budget));
        budget *= 1 - NegligibleShare;
        double tooLow = -1, enough = double.PositiveInfinity;
        for (int step = 0; step < MaxSteps && level <= LargestMillimeters; step++)
        {
            double risk = Risk<TBound>(terms, level / 1000, out double density);
            double next = Math.Ceiling(level + (1000 * Math.Log(risk / budget) * risk / density));
            if (Math.Abs(next - level) < closeShare * level)
            {
                return next / 1000;
            }

            if (risk <= budget)
            {
                enough = level;
            }
            else
            {
                tooLow = level;
            }

            if (enough - tooLow <= 1 || next == enough && level == enough)
            {
                break;
            }

            bool trustNewton = next >= tooLow && next <= Math.Min(enough, (2 * level) + 1000) && (step < NewtonSteps || step % 2 == 0);
            level = trustNewton ? Math.Clamp(next, tooLow + 1, enough - 1)
                : double.IsFinite(enough) ? Math.Floor((tooLow + enough) / 2)
                : Math.Ceiling((1.25 * level) + 1);
        }

        return enough / 1000;
    }

    /// <summary>Marks where each term becomes negligible, and guesses the level as the largest that one term alone needs.</summary>
    private static double Survey<TBound>(Span<RiskTerms<TBound>> terms, int termCount, double budget)
        where TBound : struct, IErrorBound<TBound>
    {
        // Q(z) is below exp(-z^2 / 2) / 2. That factor of two more than covers the error of the rough logarithm.
        Lanes negligibleLog = All(Math.Log(termCount / NegligibleShare)), inverseBudget = All(1 / budget), guess = default;
        foreach (ref RiskTerms<TBound> term in terms)
        {
            Lanes log = RoughLog(term.Prior * inverseBudget);
            Lanes negligibleSigmas = Vector.SquareRoot(Vector.MaxNative((log + negligibleLog) * All(2), Lanes.Zero));
            term.NegligibleMeters = Fma(negligibleSigmas, term.Error.WidestSigma, term.OffsetMeters);
            Lanes sigmas = Vector.SquareRoot(Vector.MaxNative(Fma(log, All(1.9), All(-3.2)), Lanes.Zero));
            Lanes matters = Above(term.Ceiling, All(budget));
            guess = Vector.MaxNative(guess, Fma(sigmas, term.Error.TypicalSigma, term.OffsetMeters) & matters);
        }

        return Largest(guess);
    }

    private static double Risk<TBound>(Span<RiskTerms<TBound>> terms, double levelMeters, out double density)
        where TBound : struct, IErrorBound<TBound>
    {
        Lanes level = All(levelMeters), risks = default, densities = default;
        foreach (ref RiskTerms<TBound> term in terms)
        {
            Lanes negligible = Above(level, term.NegligibleMeters);
            if (None(~negligible))
            {
                continue;
            }

            risks += Vector.AndNot(term.Risk(level, out Lanes termDensity), negligible);
            densities += Vector.AndNot(termDensity, negligible);
        }

        density = Vector.Sum(densities);
        return Vector.Sum(risks);
    }
}
