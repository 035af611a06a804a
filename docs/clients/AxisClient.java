import java.net.URL;
import sensordeploy.*;

public class AxisClient {
    public static void main(String[] args) throws Exception {
        DeploySensorsService_PortType service =
            new DeploySensorsService_ServiceLocator().getDeploySensorsService(new URL(args[0]));

        // Setters, since the constructors gain an argument with each new field.
        Zone zone = new Zone();
        zone.setId("bridge");
        zone.setNeeds(new String[] {"AUDIO"});
        zone.setXMin(-64.0);
        zone.setYMin(0.0);
        zone.setXMax(0.0);
        zone.setYMax(64.0);
        Sensor sensor = new Sensor();
        sensor.setId("mic");
        sensor.setCapabilities(new String[] {"A/V"});
        sensor.setRadius(32);

        ComputeDeployment request = new ComputeDeployment();
        request.setZones(new Zone[] {zone});
        request.setSensors(new Sensor[] {sensor});
        System.out.println(service.computeDeployment(request).getComputeDeploymentResult().getStatus());

        Deployment current = service.getCurrentDeployment(new GetCurrentDeployment()).getGetCurrentDeploymentResult();
        for (PlannedSensor placed : current.getSensors()) {
            System.out.printf(
                "%s at %.0f, %.0f with %s%n", placed.getId(), placed.getX(), placed.getY(), placed.getEnabled(0));
        }

        try {
            sensor.setRadius(-1);
            service.computeDeployment(request);
        } catch (SensorDeployFault fault) {
            System.out.println(fault.getReason());
        }
    }
}
