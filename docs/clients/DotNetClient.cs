using System;
using System.Linq;
using System.Reflection;
using System.Web.Services.Protocols;

class DotNetClient {
    // Calls an operation with only the arguments that are named, as in new {id = 3}.
    //
    // A stub's method demands every parameter, so a direct call stops compiling when stubs are made from a
    // newer WSDL. It also drops an optional number or flag unless its ...Specified is true: without
    // dryRunSpecified, a dry run is stored and becomes the current plan. This sets those flags.
    static T Call<T>(DeploySensorsService service, string operation, object arguments) {
        var given = arguments.GetType().GetProperties().ToDictionary(p => p.Name, p => p.GetValue(arguments));
        MethodInfo method = service.GetType().GetMethod(operation);
        string[] names = method.GetParameters().Select(parameter => parameter.Name).ToArray();
        foreach (string name in given.Keys.ToArray()) {
            if (!names.Contains(name)) throw new ArgumentException($"{operation} has no parameter {name}");
            given[name + "Specified"] = true;
        }
        object[] values = names.Select(name => given.ContainsKey(name) ? given[name] : null).ToArray();
        try {
            return (T) method.Invoke(service, values);
        } catch (TargetInvocationException wrapped) {
            throw wrapped.InnerException;
        }
    }

    static Deployment Compute(DeploySensorsService service, Zone zone, Sensor sensor, bool dryRun) {
        var arguments = new {zones = new[] {zone}, sensors = new[] {sensor}, dryRun, revision = 3};
        return Call<Deployment>(service, "computeDeployment", arguments);
    }

    static void Main(string[] args) {
        var service = new DeploySensorsService {Url = args[0]};
        // Inside a zone or a sensor, each optional number still needs its ...Specified.
        var zone = new Zone {
            id = "bridge", needs = new[] {"AUDIO"},
            xMin = -64, xMinSpecified = true, yMin = 0, yMinSpecified = true,
            xMax = 0, xMaxSpecified = true, yMax = 64, yMaxSpecified = true,
        };
        var sensor = new Sensor {id = "mic", capabilities = new[] {"A/V"}, radius = 32};
        Console.WriteLine(Compute(service, zone, sensor, dryRun: false).status);

        var trial = new Sensor {id = "trial", capabilities = new[] {"A"}, radius = 16};
        Compute(service, zone, trial, dryRun: true);

        var current = Call<Deployment>(service, "getCurrentDeployment", new {revision = 3});
        foreach (PlannedSensor placed in current.sensors) {
            Console.WriteLine($"{placed.id} at {placed.x:F0}, {placed.y:F0} with {placed.enabled[0]}");
        }

        try {
            sensor.radius = -1;
            Compute(service, zone, sensor, dryRun: false);
        } catch (SoapException fault) {
            Console.WriteLine(fault.Message);
        }
    }
}
