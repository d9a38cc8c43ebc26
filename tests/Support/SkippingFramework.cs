using System.Reflection;
using Xunit.Sdk;
using Xunit.v3;

[assembly: TestFramework(typeof(SkippingFramework))]

namespace Receiver.Tests.Support;

/// <summary>
/// xUnit skips a test only if the skip's own exception reaches it. Assert.All, a property test, a task or a static field wraps that
/// exception, and the test would then fail on every machine that lacks what it <see cref="Needs"/>. Here such a test skips too.
/// </summary>
internal sealed class SkippingFramework : XunitTestFramework
{
    protected override ITestFrameworkExecutor CreateExecutor(Assembly assembly) =>
        new Executor(new XunitTestAssembly(assembly, configFilePath: null));

    private sealed class Executor(IXunitTestAssembly assembly) : XunitTestFrameworkExecutor(assembly)
    {
        public override ValueTask RunTestCases(IReadOnlyCollection<IXunitTestCase> testCases, IMessageSink executionMessageSink,
            ITestFrameworkExecutionOptions executionOptions, CancellationToken cancellationToken) =>
            base.RunTestCases(testCases, new Unwrapper(executionMessageSink), executionOptions, cancellationToken);
    }

    private sealed class Unwrapper(IMessageSink next) : IMessageSink
    {
        private int _skipped;

        public bool OnMessage(IMessageSinkMessage message)
        {
            if (message is ITestFailed failed && ReasonToSkip(failed) is { } reason)
            {
                Interlocked.Increment(ref _skipped);
                return next.OnMessage(AsSkipped(failed, reason));
            }

            if (message is TestAssemblyFinished totals)
            {
                (totals.TestsFailed, totals.TestsSkipped) = (totals.TestsFailed - _skipped, totals.TestsSkipped + _skipped);
            }

            return next.OnMessage(message);
        }

        private static string? ReasonToSkip(ITestFailed failed) => failed.Messages
            .Select(text => text.Split(DynamicSkipToken.Value) is [_, .., var rest] ? rest.Split('\n')[0] : null)
            .LastOrDefault(reason => reason is not null);

        private static TestSkipped AsSkipped(ITestFailed failed, string reason) => new()
        {
            AssemblyUniqueID = failed.AssemblyUniqueID,
            TestCollectionUniqueID = failed.TestCollectionUniqueID,
            TestClassUniqueID = failed.TestClassUniqueID,
            TestMethodUniqueID = failed.TestMethodUniqueID,
            TestCaseUniqueID = failed.TestCaseUniqueID,
            TestUniqueID = failed.TestUniqueID,
            ExecutionTime = failed.ExecutionTime,
            FinishTime = failed.FinishTime,
            Output = failed.Output,
            Warnings = failed.Warnings,
            Reason = reason,
        };
    }
}
