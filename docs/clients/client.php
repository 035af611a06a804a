<?php
// php client.php WSDL URL
$service = new SoapClient($argv[1], [
    'location' => $argv[2],
    'features' => SOAP_SINGLE_ELEMENT_ARRAYS, // or a list of one comes back as its bare entry
    'cache_wsdl' => WSDL_CACHE_NONE,
]);

$zone = ['id' => 'bridge', 'needs' => ['AUDIO'], 'xMin' => -64, 'yMin' => 0, 'xMax' => 0, 'yMax' => 64];
$sensor = ['id' => 'mic', 'capabilities' => ['A/V'], 'radius' => 32];
echo $service->computeDeployment(['zones' => [$zone], 'sensors' => [$sensor]])->computeDeploymentResult->status, "\n";

foreach ($service->getCurrentDeployment()->getCurrentDeploymentResult->sensors as $placed) {
    echo "$placed->id at $placed->x, $placed->y with {$placed->enabled[0]}\n";
}

try {
    $service->computeDeployment(['zones' => [$zone], 'sensors' => [['radius' => -1] + $sensor]]);
} catch (SoapFault $fault) {
    echo $fault->faultstring, "\n";
}
