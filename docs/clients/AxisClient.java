import java.net.URL;
import sensordeploy.*;

public class AxisClient {
    public static void main(String[] args) throws Exception {
        DeploySensorsService_PortType service =
            new DeploySensorsService_ServiceLocator().getDeploySensorsService(new URL(args[0]));

        Zone zone = new Zone("bridge", new String[] {"AUDIO"}, -64.0, 0.0, 0.0, 64.0, null, null);
        Sensor sensor = new Sensor("mic", new String[] {"A/V"}, 32, null, null, null, null);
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
