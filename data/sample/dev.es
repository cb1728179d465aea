Hola, ¿cuánto cuesta esta llave?
La bicicleta grande cuesta 5 euros.
Necesito reservar una habitación grande para ocho noches.
Si Lucía va a Roma, quiero comprar nuestro teléfono.
Queremos reservar una habitación barata con balcón para dos noches.
El regalo de Marta está en la farmacia.
¿Puede usar la mochila, por favor?
La doctora no encontró esta silla barata.
El estudiante encontró la llave roja en el parque.
¿Quién usó el teléfono de Elena?
La semana pasada la doctora perdió el mapa.
¿Dónde perdió el camarero una chaqueta?
Si Carlos va a Roma, necesito comprar una maleta.
Jorge llevó esta mesa en la parada de autobús grande.
Lucía lo vio anoche.
¿Puede ver esta mochila, por favor?
El saco de dormir de Jorge está en el aeropuerto nuevo.
Esta mañana Pablo perdió el coche negro.
Si Pedro va a Roma, necesito perder una botella azul.
¿Quién trajo la cámara de Pedro?
¿Quién trajo la chaqueta verde de Jorge?
El tren a Londres sale el miércoles a las tres.
Esta mañana Sofía compró la botella moderna.
Buenos días, ¿cuánto cuesta un billete de tren verde?
El cuaderno negro de Elena está en el aeropuerto.
¿Quién usó el cuaderno rojo de Sofía?
Quiero reservar una habitación grande con ducha para seis noches.
El estudiante lo encontró anoche.
¿Dónde vio Pedro un teléfono?
Si Pablo va a Roma, queremos vender el cuaderno verde.
Anoche Carlos perdió un coche.
Buenas tardes, ¿dónde está la plaza?
Perdone, ¿dónde está la estación vieja?
Ana llevó nuestra camisa grande en el jardín.
Luis vendió este regalo rojo en la plaza nueva.
¿Hay una plaza cara cerca de la estación pequeña?
¿Hay un museo bonito cerca del restaurante?
A Sofía le gusta el cuaderno grande.
¿Hay una tienda barata cerca de la farmacia vieja?
La semana pasada el camarero vendió una tarjeta de crédito.
La maleta de Luis está en la tienda grande.
La lámpara verde de Elena está en el aeropuerto grande.
Pablo usó mi taza de té barata en la playa nueva.
El niño lo usó esta mañana.
Buenos días, ¿dónde está el parque?
A Pedro le gusta nuestro coche.
Mi libro viejo cuesta 90 euros.
La vecina lo trajo la semana pasada.
A Pedro le gusta nuestra chaqueta roja.
Este cuaderno nuevo cuesta 55 euros.
Perdone, ¿cuánto cuesta la camisa bonita?
La niña no usó mi cuaderno.
Necesito comprar el regalo barato el sábado.
Anoche el conductor trajo la mesa.
Necesito perder este saco de dormir blanco el jueves.
Ayer el estudiante encontró el espejo.
Buenas tardes, ¿cuánto cuesta una taza de té?
El tren a Sevilla sale el lunes a las diez.
¿Hay una biblioteca grande cerca de la parada de autobús vieja?
¿Tienen una habitación grande para el martes?
El mapa de Jorge está en la tienda nueva.
Quiero usar mi regalo el lunes.
Queremos llevar un abrigo bonito el sábado.
Esta toalla nueva cuesta 85 euros.
¿Puede usar el espejo, por favor?
Quiero vender mi bicicleta verde el domingo.
¿Dónde encontró Carlos el coche rojo?
Mi chaqueta cuesta 35 euros.
La vecina no llevó la toalla gris.
Perdone, ¿dónde está la playa pequeña?
¿Hay una plaza cara cerca del parque nuevo?
La semana pasada la doctora trajo nuestro billete de tren nuevo.
¿Hay un mercado cerca del parque?
Una llave cuesta 5 euros.
A Pablo le gusta el cuaderno grande.
La semana pasada el niño encontró nuestra cámara bonita.
¿Quién compró el saco de dormir de Pablo?
Si Pedro va a Madrid, me gustaría encontrar nuestra lámpara.
Mi sombrero pequeño cuesta 5 euros.
Necesito usar esta tarjeta de crédito el martes.
Necesito reservar una habitación doble con balcón para dos noches.
Si Sofía va a Madrid, necesito llevar un libro bonito.
¿Quién usó la tarjeta de crédito blanca de Luis?
Si Lucía va a Nueva York, necesito traer nuestra mochila.
¿Hay un restaurante cerca del parque?
Necesito reservar una habitación grande con balcón para cuatro noches.
Sofía no compró un libro.
Perdone, ¿dónde está el museo viejo?
El tren a Nueva York sale el miércoles a las cuatro.
¿Puede vender una bicicleta bonita, por favor?
Lucía trajo una botella blanca en el parque.
¿Dónde trajo Luis este regalo verde?
El espejo de Jorge está en la farmacia pequeña.
El abrigo azul de Carlos está en el parque viejo.
¿Hay un hotel bonito cerca de la plaza pequeña?
Buenas tardes, ¿cuánto cuesta la mochila?
¿Puede comprar nuestra mesa grande, por favor?
La niña lo trajo esta mañana.
Quiero usar el sombrero el jueves.
¿Quién usó el mapa de Elena?
Un coche grande cuesta 80 euros.
El mapa negro de Lucía está en el museo grande.
¿Quién compró el cuaderno de Pablo?
¿Quién perdió el regalo de Lucía?
¿Quién vio la silla azul de Carlos?
El regalo blanco cuesta 5 euros.
¿Hay un hotel moderno cerca de la tienda vieja?
Mi taza de té negra cuesta 45 euros.
Esta mañana Ana perdió una toalla.
Necesito reservar una habitación individual para siete noches.
¿Tienen una habitación grande con balcón para el martes?
Quiero reservar una habitación individual para cuatro noches.
Si Jorge va a Nueva York, necesito encontrar nuestro coche.
El niño llevó un saco de dormir viejo en la parada de autobús grande.
A Lucía le gusta la mochila moderna.
La tarjeta de crédito negra de Ana está en la estación.
¿Hay un hotel pequeño cerca del mercado grande?
Quiero reservar una habitación barata para dos noches.
¿Hay un hotel bonito cerca de la cocina pequeña?
El conductor trajo el regalo en el hotel.
Buenas tardes, ¿cuánto cuesta el mapa?
¿Puede ver la mochila grande, por favor?
Pedro lo compró anoche.
El niño lo llevó anoche.
El niño lo perdió esta mañana.
Quiero reservar una habitación barata con balcón para siete noches.
Jorge lo vendió la semana pasada.
¿Tienen una habitación doble con ducha para el sábado?
Ana lo vio ayer.
Si Carlos va a Sevilla, necesito encontrar una mesa cara.
Si Marta va a Sevilla, quiero usar este coche nuevo.
¿Hay un hotel caro cerca de la farmacia?
¿Dónde perdió el niño nuestra maleta verde?
Me gustaría encontrar esta bicicleta pequeña el sábado.
¿Hay una estación cerca del aeropuerto grande?
Perdone, ¿cuánto cuesta mi mochila vieja?
Este abrigo cuesta 40 euros.
Esta cámara cuesta 80 euros.
El cocinero lo perdió anoche.
Buenos días, ¿cuánto cuesta el mapa?
¿Tienen una habitación individual con vistas al mar para el martes?
Luis lo llevó ayer.
Anoche Luis encontró este cuaderno barato.
Anoche la doctora trajo el coche azul.
A Ana le gusta el vestido.
¿Quién perdió la mesa de Jorge?
Queremos reservar una habitación tranquila con balcón para dos noches.
¿Puede traer un regalo, por favor?
La doctora perdió este teléfono en el mercado nuevo.
Si Marta va a Londres, me gustaría llevar nuestro mapa.
¿Dónde perdió Pablo este abrigo grande?
Marta lo perdió esta mañana.
Jorge llevó esta silla blanca en la plaza.
El estudiante no encontró nuestra silla.
La profesora lo trajo anoche.
¿Puede usar mi espejo rojo, por favor?
Lucía encontró la taza de té en el museo.
Perdone, ¿cuánto cuesta el billete de tren barato?
Necesito reservar una habitación doble con ducha para cinco noches.
El tren a Madrid sale el miércoles a las siete.
La doctora lo compró anoche.
La semana pasada Carlos trajo la mesa.
¿Dónde usó Luis nuestro billete de tren negro?
¿Puede traer esta taza de té roja, por favor?
¿Dónde encontró el conductor nuestro cuaderno?
Mi llave cuesta 40 euros.
Pablo no usó este mapa.
A Jorge le gusta la mochila verde.
Buenos días, ¿cuánto cuesta la tarjeta de crédito vieja?
Me gustaría reservar una habitación grande con ducha para seis noches.
¿Puede perder esta taza de té moderna, por favor?
La doctora llevó la lámpara cara en la tienda pequeña.
La doctora no llevó una tarjeta de crédito.
Me gustaría reservar una habitación individual con vistas al mar para dos noches.
La mesa verde de Lucía está en la cocina grande.
Nuestro billete de tren cuesta 5 euros.
¿Puede llevar mi billete de tren gris, por favor?
Si Marta va a Nueva York, necesito encontrar la toalla azul.
Necesito ver mi mesa el lunes.
El camarero no encontró una mochila.
¿Hay un museo grande cerca de la tienda nueva?
¿Quién llevó la llave roja de Sofía?
¿Quién vio la mochila de Pablo?
Si Sofía va a Lisboa, me gustaría comprar la silla.
Jorge lo usó ayer.
Ayer la niña llevó el mapa caro.
¿Quién vendió el coche rojo de Sofía?
Sofía no vio la botella nueva.
La doctora lo vendió esta mañana.
Quiero reservar una habitación doble con ducha para diez noches.
¿Hay un restaurante pequeño cerca de la tienda?
¿Tienen una habitación individual con vistas al mar para el sábado?
Anoche Elena usó una taza de té pequeña.
Ana lo perdió esta mañana.
Quiero perder este regalo pequeño el martes.
Anoche Marta perdió una botella.
¿Hay una playa cerca del mercado pequeño?
¿Quién encontró la lámpara de Jorge?
El tren a Madrid sale el domingo a las cuatro.
Me gustaría reservar una habitación tranquila para cuatro noches.
