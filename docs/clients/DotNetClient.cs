using System;
using System.Web.Services.Protocols;

// The stubs send an optional number or flag only if its ...Specified is true. Without dryRunSpecified,
// a dry run is stored and becomes the current plan.
class DotNetClient {
    static Deployment Compute(DeploySensorsService service, Zone zone, Sensor sensor, bool dryRun) {
        return service.computeDeployment(
            zones: new[] {zone}, sensors: new[] {sensor},
            dryRun: dryRun, dryRunSpecified: true,
            revision: 2, revisionSpecified: true,
            // The rest is left out.
            layout: null, crs: null, goal: null, lineOfSight: null,
            elevation: null, obstacles: null, sites: null, keepOut: null,
            timeLimit: 0, timeLimitSpecified: false,
            partial: false, partialSpecified: false,
            seed: 0, seedSpecified: false,
            spacing: 0, spacingSpecified: false,
            targetHeight: 0, targetHeightSpecified: false,
            target: 0, targetSpecified: false,
            budget: 0, budgetSpecified: false,
            redundancy: 0, redundancySpecified: false,
            combine: false, combineSpecified: false,
            everyZone: false, everyZoneSpecified: false);
    }

    static void Main(string[] args) {
        var service = new DeploySensorsService {Url = args[0]};
        var zone = new Zone {
            id = "bridge", needs = new[] {"AUDIO"},
            xMin = -64, xMinSpecified = true, yMin = 0, yMinSpecified = true,
            xMax = 0, xMaxSpecified = true, yMax = 64, yMaxSpecified = true,
        };
        var sensor = new Sensor {id = "mic", capabilities = new[] {"A/V"}, radius = 32};
        Console.WriteLine(Compute(service, zone, sensor, dryRun: false).status);

        var trial = new Sensor {id = "trial", capabilities = new[] {"A"}, radius = 16};
        Compute(service, zone, trial, dryRun: true);

        Deployment current = service.getCurrentDeployment(
            unlessId: 0, unlessIdSpecified: false, revision: 2, revisionSpecified: true);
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
