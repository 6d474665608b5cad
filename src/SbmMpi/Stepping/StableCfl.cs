using SbmMpi.Elements;

namespace SbmMpi.Stepping;

internal static class StableCfl
{
    public static double For(TimeMethod method, Element element, bool limited) =>
        (method == TimeMethod.Ader ? 0.35 : 0.5) * (limited ? 1 : 1) * (element.Dimension == 2 ? 1 : 0.8);
}
